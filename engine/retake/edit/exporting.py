"""Everything that can be exported: audio, the transcript, subtitles, and labels for the edits."""

import re
from pathlib import Path

import numpy as np

from retake.align.timings import write_timings
from retake.audio.export import write_audio
from retake.audio.loudness import normalised
from retake.audio.stream import blocks_of, releasing
from retake.edit.describing import summary
from retake.edit.document import Document
from retake.files import check_destination, write_text
from retake.progress import Progress, stage, unwatched
from retake.text.markup import as_written

_MEASURING_SHARE = 0.6  # of the time that a normalised export takes


def export_audio(document: Document, path: Path, normalise: bool = False, progress: Progress = unwatched) -> None:
    """WAV, FLAC or MP3, by the name's ending."""
    recording, read, measured = document.recording, document.render, 0.0
    progress = releasing(recording, progress)
    if normalise:
        check_destination(path, recording.path)  # before the wait
        measured = _MEASURING_SHARE
        louder = normalised(document.read, document.length, document.rate, stage(progress, 0, measured))

        def read(start: int, stop: int) -> np.ndarray:
            return recording.format.from_float(louder(start, stop))

    blocks = blocks_of(read, 0, document.length, progress=stage(progress, measured, 1))
    write_audio(path, blocks, document.length, recording, document.markers(), lossy=True)


def plain_text(document: Document) -> str:
    """Without respellings, or the spaces that deletions left doubled."""
    return re.sub(r"(?<=[a-z,]) {2,}(?=[^\d\s])", " ", as_written(document.text)).rstrip() + "\n"


def export_text(document: Document, path: Path) -> None:
    check_destination(path, document.recording.path)
    write_text(path, plain_text(document))


def export_subtitles(document: Document, path: Path) -> None:
    """SRT or WebVTT, by the name's ending."""
    check_destination(path, document.recording.path)
    write_timings(path, document.text, document.words, document.rate, document.length)


def export_labels(document: Document, path: Path) -> None:
    """An Audacity label track, with a label over each edit."""
    check_destination(path, document.recording.path)
    lines = []
    for index, (start, end) in enumerate(document.patch_spans):
        text = f"{', '.join(document.patches[index].methods)}: {summary(document, index)}"
        lines.append(f"{start / document.rate:.6f}\t{end / document.rate:.6f}\t{text}\n")
    write_text(path, "".join(lines))
