"""Asking what to export."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QButtonGroup, QCheckBox, QRadioButton, QWidget

from retake.audio.loudness import TARGET_LUFS
from retake.audio.recording import Recording
from retake.document.document import Document
from retake.export.text import export_labels, export_subtitles, export_text
from retake_app.dialogs.asking import form, present
from retake_app.look.widgets import grid, label


class Kind(NamedTuple):
    name: str
    ending: str  # of the name that is suggested
    about: str
    write: Callable[[Document, Path], None] | None = None  # None for audio


_KINDS = (
    Kind("WAV", "-edited.wav", "As recorded: {format}. Marks what is generated"),
    Kind("FLAC", "-edited.flac", "Lossless up to 24 bits, and smaller"),
    Kind("MP3", "-edited.mp3", "For publishing: 128 kbit/s mono, 192 stereo"),
    Kind("Transcript", "-edited.txt", "Plain text", export_text),
    Kind("SRT", "-edited.srt", "Subtitles", export_subtitles),
    Kind("VTT", "-edited.vtt", "Subtitles for the web", export_subtitles),
    Kind("Labels", "-labels.txt", "An Audacity label over each edit", export_labels),
)


def _format_of(recording: Recording) -> str:
    channels = {1: "mono", 2: "stereo"}.get(recording.channels, f"{recording.channels} channels")
    return f"{recording.rate / 1000:g} kHz, {recording.format.bits}-bit, {channels}"


def ask_export(parent: QWidget, recording: Recording, chosen: Callable[[Kind, bool], object]) -> None:
    """`chosen` is also told whether to normalise."""
    group, choices = QButtonGroup(), [QRadioButton(kind.name) for kind in _KINDS]
    for number, choice in enumerate(choices):
        group.addButton(choice, number)
    choices[0].setChecked(True)
    about = (label(kind.about.format(format=_format_of(recording)), "faint") for kind in _KINDS)
    normalise = QCheckBox(f"&Normalise the loudness to {TARGET_LUFS:g} LUFS".replace("-", "−"))
    group.idToggled.connect(lambda: normalise.setEnabled(_KINDS[group.checkedId()].write is None))
    dialog, _ = form(parent, "Export", "Export…", grid(*zip(choices, about, strict=True)), normalise)
    group.setParent(dialog)
    dialog.accepted.connect(lambda: chosen(_KINDS[group.checkedId()], normalise.isChecked()))
    present(dialog)
