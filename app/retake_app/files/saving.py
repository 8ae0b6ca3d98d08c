"""Saving and exporting, and asking before work is lost."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from retake.export.audio import export_audio
from retake.progress import Progress
from retake.project.archive import SUFFIX, save_project
from retake_app.dialogs.asking import ask, choose_destination
from retake_app.dialogs.export import Kind, ask_export
from retake_app.preferences import Preferences
from retake_app.work.session import Session
from retake_app.work.worker import Task, Worker
from retake_resources import DEMO_AUDIO


class Saving(QObject):
    noted = Signal(str)

    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        super().__init__()
        self._window, self._session, self._preferences = window, session, preferences
        self.saver, self.exporter = Worker(), Worker()  # two, so that a long export does not hold up a save

    def save(self, choose_name: bool = False, then: Callable[[], object] = lambda: None) -> None:
        session = self._session

        def write(path: Path) -> None:
            project, history = session.project, session.history

            def done(_result: None) -> None:
                self._preferences.remember(path)
                self.noted.emit(f"Saved {path.name}")
                if session.history is history:
                    session.note_saved(project, path)
                    then()

            self.saver.start(Task("Saving", lambda _: save_project(project, path), done))

        if session.path and not choose_name:
            write(session.path)
        else:
            choose_destination(self._window, "Save project", session.path or self._suggest(SUFFIX), write)

    def export(self) -> None:
        def choose(kind: Kind, normalise: bool) -> None:
            def start(path: Path) -> None:
                self._session.when_settled(lambda: self._export(kind, normalise, path))

            choose_destination(self._window, "Export", self._suggest(kind.ending), start)

        ask_export(self._window, self._session.document.recording, choose)

    def before_leaving(self, then: Callable[[], object]) -> None:
        """`then` runs once nothing would be lost, or the user has agreed to lose it."""
        if not self._session.unsaved:
            then()
            return
        answers = {"Save": lambda: self.save(then=lambda: self.before_leaving(then)), "Don't save": then}
        ask(self._window, "Save this project first?", "If you don't, its unsaved edits will be lost.", answers)

    def _export(self, kind: Kind, normalise: bool, path: Path) -> None:
        document = self._session.document

        def work(progress: Progress) -> None:
            if kind.write:
                kind.write(document, path)
            else:
                export_audio(document, path, normalise, progress)

        self.exporter.start(Task("Exporting", work, lambda _: self.noted.emit(f"Exported {path.name}")))

    def _suggest(self, ending: str) -> Path:
        named = self._session.path or self._session.document.recording.path
        return (Path.home() if named == DEMO_AUDIO.resolve() else named.parent) / (named.stem + ending)
