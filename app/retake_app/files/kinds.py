"""The kinds of export."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from retake.document.document import Document
from retake.export.audio import export_audio
from retake.export.stems import export_stems
from retake.export.text import export_chapters, export_labels, export_text
from retake.export.timelines.export import export_timeline
from retake.export.timings import export_timings
from retake.progress import Progress

AUDIO, PARTS, TEXT = "Audio", "For another editor", "Text"


class Levels(NamedTuple):
    normalise: bool = False
    lower: bool = False  # if it would clip


Writer = Callable[[Document, Path, Levels, Progress], list[str] | None]  # gives notes for the user


class Kind(NamedTuple):
    group: str
    name: str
    ending: str  # of the name that is suggested; empty for a folder
    about: str
    write: Writer


def _audio(document: Document, path: Path, levels: Levels, progress: Progress) -> list[str]:
    return export_audio(document, path, levels.normalise, progress, levels.lower)


def _parts(write: Callable[[Document, Path, Progress], list[str] | None]) -> Writer:
    return lambda document, path, _levels, progress: write(document, path, progress)


def _text(write: Callable[[Document, Path], None]) -> Writer:
    return lambda document, path, _levels, _progress: write(document, path)


WAV = Kind(AUDIO, "WAV", "-edited.wav", "As recorded: {format}. Marks what is generated", _audio)
KINDS = (
    WAV,
    Kind(AUDIO, "FLAC", "-edited.flac", "Lossless up to 24 bits, and smaller", _audio),
    Kind(AUDIO, "MP3", "-edited.mp3", "For publishing, with tags and chapters", _audio),
    Kind(AUDIO, "M4A", "-edited.m4a", "AAC, for publishing, with tags and chapters", _audio),
    Kind(PARTS, "Stems", "", "A file for each track, all in step", _parts(export_stems)),
    Kind(PARTS, "REAPER", ".rpp", "The cut as a project, on the original files", _parts(export_timeline)),
    Kind(PARTS, "Final Cut 7 XML", ".xml", "The cut for Premiere and Resolve", _parts(export_timeline)),
    Kind(PARTS, "OpenTimelineIO", ".otio", "The cut, exact to the sample", _parts(export_timeline)),
    Kind(TEXT, "Transcript", "-edited.txt", "Plain text, with the speakers' names", _text(export_text)),
    Kind(TEXT, "SRT", "-edited.srt", "Subtitles", _text(export_timings)),
    Kind(TEXT, "VTT", "-edited.vtt", "Subtitles for the web, with the speakers' names", _text(export_timings)),
    Kind(TEXT, "Chapters", "-chapters.json", "For a podcast feed: Podcasting 2.0 JSON", _text(export_chapters)),
    Kind(TEXT, "Labels", "-labels.txt", "An Audacity label over each edit", _text(export_labels)),
    Kind(TEXT, "JSON", "-words.json", "Each word's times and speaker", _text(export_timings)),
    Kind(TEXT, "TextGrid", "-edited.TextGrid", "Words, phones and speakers, for Praat", _text(export_timings)),
)
