"""Finishing a project's opening behind the user's back: aligning the rest, and then finding the speakers."""

import functools
from collections.abc import Callable, Iterable
from contextlib import suppress

from PySide6.QtCore import QObject, Qt, Signal

from retake.document.document import Document
from retake.progress import Progress
from retake_app.background.diarising import diarise
from retake_app.work.session import Session, prepared
from retake_app.work.state import Amendment
from retake_app.work.worker import Task, Worker

Stage = Callable[[Progress], Iterable[Amendment]]


class Finishing(QObject):
    """What a stage finds holds at every undo step, so typing and editing go on meanwhile."""

    _found = Signal(object, object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.worker = session, Worker()
        self._waiting: list[Callable[[], object]] = []
        self._found.connect(self._amend, Qt.ConnectionType.QueuedConnection)
        self.worker.changed.connect(self._release)
        session.opened.connect(self._start_afresh)

    def when_finished(self, then: Callable[[], object]) -> None:
        """Or cancelled, but not if another project is opened first."""
        self._waiting.append(then)
        self._release()

    def _start_afresh(self) -> None:
        self._waiting.clear()
        self.worker.cancel()
        self._go_on()

    def _go_on(self) -> None:
        if self._session.history is None or self.worker.tasks:
            return
        document = self._session.document
        if not document.diarised:
            self._run("Finding the speakers", lambda progress: [diarise(document, None, progress)])

    def _run(self, title: str, stage: Stage) -> None:
        def work(progress: Progress) -> None:
            for found in stage(progress):
                amendment: Callable[[Document], Document] = functools.cache(found)
                with suppress(AssertionError):  # the project has been closed
                    prepared(amendment(self._session.document))
                self._found.emit(task, amendment)

        task = Task(title, work, lambda _: self._go_on())
        self.worker.start(task)

    def _amend(self, task: Task, amendment: Amendment) -> None:
        if not task.cancelled.is_set():
            self._session.amend_all(amendment)

    def _release(self) -> None:
        while self._waiting and not self.worker.tasks:
            self._waiting.pop(0)()
