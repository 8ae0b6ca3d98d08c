"""Exporting: what, where to, and what to do if it would clip."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from retake.audio.files.encode import Clipping
from retake.errors import RetakeError
from retake.export.stems import stem_paths
from retake_app.background.finishing import Finishing
from retake_app.dialogs.asking import Answer, ask, choose_destination, choose_folder
from retake_app.dialogs.export import ask_export
from retake_app.files.kinds import TEXT, WAV, Kind, Levels
from retake_app.work.session import Session
from retake_app.work.worker import Task, Worker


class Exporting(QObject):
    exported = Signal(str)
    noted = Signal(str)  # something about the file that the user should not miss

    def __init__(
        self, window: QWidget, session: Session, finishing: Finishing, suggest: Callable[[str], Path], worker: Worker
    ) -> None:
        super().__init__()
        self._window, self._session, self._finishing = window, session, finishing
        self._suggest, self._worker = suggest, worker

    def ask(self) -> None:
        ask_export(self._window, self._session.document, self._ask_where)

    def _ask_where(self, kind: Kind, levels: Levels) -> None:
        def start(path: Path) -> None:
            export = partial(self._session.when_settled, lambda: self._export(kind, levels, path))
            if kind.group == TEXT:  # it needs every word's time and speaker
                self._finishing.when_finished(export)
            else:
                export()

        def start_in(folder: Path) -> None:
            sources = self._session.document.sources
            there = [path for path in stem_paths(sources, folder) if path.exists()]
            if there and not any(path.samefile(each.path) for path in there for each in sources):  # which is refused
                ask(self._window, f"{there[0].name} is already there.", answers={"Replace": lambda: start(folder)})
            else:
                start(folder)

        if kind.ending:
            choose_destination(self._window, "Export", self._suggest(kind.ending), start)
        else:
            choose_folder(self._window, "Export the stems to a folder", start_in, self._suggest("").parent)

    def _export(self, kind: Kind, levels: Levels, path: Path) -> None:
        document = self._session.document

        def done(notes: list[str] | None) -> None:
            self.exported.emit(f"Exported {path.name}")
            for note in notes or ():
                self.noted.emit(note)

        def failed(error: RetakeError) -> None:
            if not isinstance(error, Clipping):
                return ask(self._window, str(error))
            answers: dict[str, Answer] = {
                f"Lower by {error.decibels:.1f} dB": lambda: write(levels._replace(lower=True)),
                "Export a WAV": lambda: self._ask_where(WAV, levels),
            }
            detail = "Turn all of it down, or export a WAV, which can hold any level."
            ask(self._window, f"{path.name} would clip, so it was not written.", detail, answers)

        def write(levels: Levels) -> None:
            self._worker.start(Task("Exporting", partial(kind.write, document, path, levels), done, failed))

        write(levels)
