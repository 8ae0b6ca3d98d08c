"""Asking what a recording says."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QDialogButtonBox, QPlainTextEdit, QWidget

from retake.errors import RetakeError
from retake.text.transcript import TRANSCRIPT_SUFFIXES, read_transcript
from retake_app.dialogs.asking import Answer, choose_file, file_kinds, form, present
from retake_app.look.widgets import button, label, named

_WITHOUT_TEXT, _ANYWAY = 2, 3  # the dialog's results, beside Qt's accepted and rejected


class Ways(NamedTuple):
    align: Callable[[str], object]
    transcribe: Answer
    open_anyway: Answer | None  # for a text that has been aligned, and fits badly


def ask_transcript(parent: QWidget, recording: Path, text: str, note: str, ways: Ways) -> None:
    message = label(note, wrap=True)
    field = named(
        QPlainTextEdit(text, placeholderText="Paste or type the transcript.", tabChangesFocus=True), "Transcript"
    )
    question = label(f"What does {recording.name} say?", "heading", wrap=True)
    dialog, buttons = form(parent, "Transcript", "Use this text", question, message, field)
    accept = buttons.buttons()[0]

    def load(path: Path) -> None:
        try:
            field.setPlainText(read_transcript(path))
        except RetakeError as error:
            message.setText(str(error))

    def browse() -> None:
        choose_file(dialog, "Load a transcript", recording.parent, file_kinds("Transcripts", TRANSCRIPT_SUFFIXES), load)

    for name, run in (("Transcribe it for me", lambda: dialog.done(_WITHOUT_TEXT)), ("Load a file…", browse)):
        buttons.addButton(button(name, run), QDialogButtonBox.ButtonRole.ResetRole)
    accept.setEnabled(bool(text.strip()))
    field.textChanged.connect(lambda: accept.setEnabled(bool(field.toPlainText().strip())))
    dialog.accepted.connect(lambda: ways.align(field.toPlainText()))
    dialog.finished.connect(lambda result: result == _WITHOUT_TEXT and ways.transcribe())
    if open_anyway := ways.open_anyway:
        insist = button("Open anyway", lambda: dialog.done(_ANYWAY))
        buttons.addButton(insist, QDialogButtonBox.ButtonRole.ActionRole)
        field.textChanged.connect(lambda: insist.setEnabled(False))  # it would open the text as it was
        dialog.finished.connect(lambda result: result == _ANYWAY and open_anyway())
    dialog.resize(680, 420)
    present(dialog)
