"""Asking what to export."""

from collections.abc import Callable
from itertools import groupby

from PySide6.QtWidgets import QButtonGroup, QCheckBox, QRadioButton, QWidget

from retake.audio.loudness import TARGET_LUFS
from retake.audio.recording import Recording
from retake.document.document import Document
from retake.document.tracks.track import mix_gains
from retake_app.dialogs.asking import form, present
from retake_app.files.kinds import AUDIO, KINDS, Kind, Levels
from retake_app.look.widgets import grid, label


def _format_of(recording: Recording) -> str:
    channels = {1: "mono", 2: "stereo"}.get(recording.channels, f"{recording.channels} channels")
    return f"{recording.rate / 1000:g} kHz, {recording.format.bits}-bit, {channels}"


def ask_export(parent: QWidget, document: Document, chosen: Callable[[Kind, Levels], object]) -> None:
    group, lines = QButtonGroup(), grid()
    lines.setVerticalSpacing(5)
    for title, kinds in groupby(KINDS, lambda kind: kind.group):
        if lines.count():
            lines.setRowMinimumHeight(lines.rowCount(), 6)
        lines.addWidget(label(title, "heading"), lines.rowCount(), 0, 1, 2)
        for kind in kinds:
            group.addButton(choice := QRadioButton(kind.name), KINDS.index(kind))
            lines.addWidget(choice, line := lines.rowCount(), 0)
            lines.addWidget(label(kind.about.format(format=_format_of(document.recording)), "faint"), line, 1)
            choice.setEnabled(kind.name != "Chapters" or bool(document.heard_chapters))
    group.button(0).setChecked(True)
    normalise = QCheckBox(f"&Normalise the loudness to {TARGET_LUFS:g} LUFS".replace("-", "−"))
    group.idToggled.connect(lambda: normalise.setEnabled(KINDS[group.checkedId()].group == AUDIO))
    silent = [track.name for track, gain in zip(document.tracks, mix_gains(document.tracks), strict=True) if not gain]
    warning = label(f"Mute or solo leaves {', '.join(silent)} out of the mix.", "warning", wrap=True)
    dialog, _ = form(parent, "Export", "Export…", lines, normalise, warning)
    warning.setVisible(bool(silent))
    group.setParent(dialog)
    dialog.accepted.connect(lambda: chosen(KINDS[group.checkedId()], Levels(normalise.isChecked())))
    present(dialog)
