"""What is open, and whether it is saved."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from retake.document.document import Document
from retake.draft.draft import Draft
from retake.draft.history import History
from retake.project.archive import LearntVoice, Project

Amendment = Callable[[Document], Document]


class State(QObject):
    state_changed = Signal()
    amended = Signal(object)  # more is known of the recording; gives the amendment, for documents held elsewhere

    def __init__(self) -> None:
        super().__init__()
        self.history: History | None = None
        self.voices: tuple[LearntVoice, ...] = ()
        self.path: Path | None = None
        self.unwritten: tuple[tuple[int, int], ...] = ()  # where the source has fillers that the text lacks
        self._saved: Project | None = None

    @property
    def draft(self) -> Draft:
        assert self.history is not None
        return self.history.draft

    @property
    def document(self) -> Document:
        return self.draft.document

    @property
    def project(self) -> Project:
        return Project(self.draft, self.voices)

    @property
    def unsaved(self) -> bool:
        return self.history is not None and self.project != self._saved

    def note_saved(self, project: Project | None, path: Path | None) -> None:
        self._saved, self.path = project, path
        self.state_changed.emit()

    def set_voices(self, voices: tuple[LearntVoice, ...]) -> None:
        self.voices = voices
        self.state_changed.emit()

    def amend(self, document: Document) -> None:
        """For a document that reads and sounds as the present one does, so playing and typing go on."""
        if self.history and document is not self.document:
            self.history.amend(document)
            self.state_changed.emit()

    def amend_all(self, amendment: Amendment) -> None:
        """At every undo step. Unless it adds text, it can be found again, and so leaves nothing unsaved."""
        assert self.history is not None
        saved, text = not self.unsaved, self.document.text
        self.history.amend_all(amendment)
        self._saved = self.project if saved and text == self.document.text else self._saved
        self.amended.emit(amendment)
        self.state_changed.emit()

    def note_unwritten(self, spans: tuple[tuple[int, int], ...]) -> None:
        if spans != self.unwritten:
            self.unwritten = spans
            self.amend_all(lambda document: document)

    def _hold(self, project: Project | None, path: Path | None, saved: bool) -> None:
        self.history = History(project.draft) if project else None
        self.voices, self.path, self.unwritten = project.voices if project else (), path, ()
        self._saved = self.project if project and saved else None
