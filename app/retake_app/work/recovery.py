"""Autosaving the open project, and finding what a run that was killed left behind."""

import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from retake.project.archive import Project
from retake.project.autosave import Autosave, Leftover, describe_autosave
from retake_app.work.session import Session
from retake_app.work.worker import Task, Worker

_DELAY_MILLISECONDS = 300


def _lock(folder: Path) -> QLockFile | None:
    """None if another window that is still running has the folder."""
    lock = QLockFile(f"{folder}.lock")
    lock.setStaleLockTime(0)  # only its owner's death frees it
    return lock if lock.tryLock(0) else None


class Recovery(QObject):
    def __init__(self, session: Session, root: Path) -> None:
        super().__init__()
        self._session, self._root, self.worker = session, root, Worker()
        self._autosave: Autosave | None = None
        self._lock: QLockFile | None = None
        self._written: Project | None = None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._save)
        session.state_changed.connect(self._plan)

    @property
    def up_to_date(self) -> bool:
        return not self._timer.isActive() and not self.worker.tasks

    def leftovers(self) -> list[Leftover]:
        """Newest first."""
        found = (describe_autosave(folder) for folder in self._root.glob("*/") if _lock(folder))
        return sorted(filter(None, found), key=lambda leftover: leftover.time, reverse=True)

    def adopt(self, leftover: Leftover) -> None:
        """Go on in the folder that the open project was restored from."""
        self._release()
        self._autosave, self._lock = Autosave(leftover.folder), _lock(leftover.folder)

    def discard(self, leftover: Leftover) -> None:
        Autosave(leftover.folder).discard()

    def close(self) -> None:
        """The user has saved, or chosen not to."""
        self._session.state_changed.disconnect(self._plan)
        self._timer.stop()
        self._release()
        self.worker.close(finish=True)

    def _plan(self) -> None:
        if not self._timer.isActive():  # so that steady typing does not put it off for ever
            self._timer.start()

    def _save(self) -> None:
        session = self._session
        if self.worker.tasks:
            self._plan()
        elif not session.unsaved:
            self._release()
        elif session.project != self._written:
            self._written = project = session.project
            autosave, path = self._autosave or self._begin(), session.path
            self.worker.start(Task("", lambda _: autosave.write(project, path)))

    def _begin(self) -> Autosave:
        self._autosave = Autosave(self._root / uuid.uuid4().hex)
        with suppress(OSError):  # the write then fails too, and says why
            self._root.mkdir(parents=True, exist_ok=True)
        self._lock = _lock(self._autosave.folder)
        return self._autosave

    def _release(self) -> None:
        if (autosave := self._autosave) is not None:
            lock, self._autosave, self._lock, self._written = self._lock, None, None, None

            def discard(_progress: object) -> None:
                autosave.discard()
                if lock:
                    lock.unlock()

            self.worker.start(Task("", discard))
