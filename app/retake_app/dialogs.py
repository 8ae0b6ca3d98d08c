"""Everything that the window asks the user."""

from pathlib import Path
from typing import Literal

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QMessageBox,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from retake.errors import RetakeError
from retake.text.transcript import read_transcript

RECOGNISE = object()
"""The answer that asks for a recogniser's draft of the transcript."""
_RECORDINGS = (
    "Recordings and projects (*.wav *.flac *.mp3 *.m4a *.aac *.ogg *.opus *.aif *.aiff *.retake);;All files (*)"
)
_TRANSCRIPTS = "Transcripts (*.txt *.srt *.vtt);;All files (*)"
_WANTS_RECOGNITION = 2


class TranscriptDialog(QDialog):
    def __init__(self, parent: QWidget, recording: Path, text: str, note: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"What does {recording.name} say?")
        self.resize(680, 440)
        self._folder = recording.parent
        self.note = QLabel(note, wordWrap=True)
        self.text = QPlainTextEdit(text, placeholderText="Paste or type the transcript.")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        align = buttons.addButton("Align", QDialogButtonBox.ButtonRole.AcceptRole)
        align.setEnabled(bool(text.strip()))
        self.text.textChanged.connect(lambda: align.setEnabled(bool(self.text.toPlainText().strip())))
        buttons.addButton("Load a file…", QDialogButtonBox.ButtonRole.ResetRole).clicked.connect(self._load)
        draft = buttons.addButton("Make a rough draft", QDialogButtonBox.ButtonRole.ResetRole)
        draft.clicked.connect(lambda: self.done(_WANTS_RECOGNITION))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in (self.note, self.text, buttons):
            column.addWidget(widget)

    def _load(self) -> None:
        if name := QFileDialog.getOpenFileName(self, "Load a transcript", str(self._folder), _TRANSCRIPTS)[0]:
            try:
                self.text.setPlainText(read_transcript(Path(name)))
            except RetakeError as error:
                self.note.setText(str(error))


class Dialogs:
    def file_to_open(self, parent: QWidget) -> Path | None:
        name = QFileDialog.getOpenFileName(parent, "Open", "", _RECORDINGS)[0]
        return Path(name) if name else None

    def file_to_write(self, parent: QWidget, title: str, suggestion: Path, kinds: str) -> Path | None:
        dialog = QFileDialog(parent, title, str(suggestion), kinds)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suggestion.suffix)  # added before the dialog asks about overwriting
        return Path(dialog.selectedFiles()[0]) if dialog.exec() else None

    def transcript(self, parent: QWidget, recording: Path, text: str, note: str) -> object:
        """The text, RECOGNISE, or None if the user gives up."""
        dialog = TranscriptDialog(parent, recording, text, note)
        answer = dialog.exec()
        return RECOGNISE if answer == _WANTS_RECOGNITION else dialog.text.toPlainText() if answer else None

    def about_unsaved(self, parent: QWidget) -> Literal["save", "discard", "cancel"]:
        button = QMessageBox.StandardButton
        choices = button.Save | button.Discard | button.Cancel
        answer = QMessageBox.question(parent, "Retake", "Save your edits as a project first?", choices, button.Save)
        return "save" if answer == button.Save else "discard" if answer == button.Discard else "cancel"

    def complain(self, parent: QWidget, message: str) -> None:
        QMessageBox.warning(parent, "Retake", message)
