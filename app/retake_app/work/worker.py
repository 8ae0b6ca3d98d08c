"""A background thread that runs tasks in order and reports by signals."""

import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from retake.errors import Cancelled, RetakeError
from retake.progress import Progress

_REPORT_SECONDS = 0.04  # each report repaints a bar at once
_PAINTING_SECONDS = 0.15  # for all the paintings that follow a change, as when a lane is added


@dataclass(eq=False)
class Task:
    title: str  # empty for work that the user need not see
    work: Callable[[Progress], Any]
    done: Callable[[Any], object] = lambda _result: None
    failed: Callable[[RetakeError], object] | None = None
    can_wait: bool = False  # it starts only when the window has had time to paint
    cancelled: threading.Event = field(default_factory=threading.Event)


class Worker(QObject):
    changed = Signal()
    progressed = Signal(float)
    detailed = Signal(str)  # what the running task is at
    failed = Signal(str)  # for a task with no `failed` of its own
    _ended = Signal(object, object, object)

    def __init__(self) -> None:
        super().__init__()
        self._thread = ThreadPoolExecutor(1)
        self.tasks: list[Task] = []
        self._ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)

    @property
    def title(self) -> str:
        """What the user is waiting for, if anything."""
        return next((task.title for task in self.tasks if task.title), "")

    def start(self, task: Task) -> Task:
        """The task's `done` and `failed` run on the UI thread; neither does if it is cancelled."""
        self.tasks.append(task)
        self._thread.submit(self._run, task)
        self.changed.emit()
        return task

    def retitle(self, title: str, share: float) -> None:
        """For the running task to call, as it comes to another part of its work."""
        self.detailed.emit(title)
        self.progressed.emit(share)

    def cancel(self, only: Task | None = None) -> None:
        if dropped := [task for task in self.tasks if only in (task, None)]:
            for task in dropped:
                task.cancelled.set()
                self.tasks.remove(task)
            self.changed.emit()

    def close(self, finish: bool = False) -> None:
        """Wait for the thread to end. Its tasks are cancelled, unless it is to `finish` them."""
        if not finish:
            self.cancel()
        self._thread.shutdown()
        self.cancel()

    def _run(self, task: Task) -> None:
        reported = [0.0]

        def progress(share: float) -> None:
            if task.cancelled.is_set():
                raise Cancelled
            if task.title and time.monotonic() - reported[0] > _REPORT_SECONDS:
                reported[0] = time.monotonic()
                self.progressed.emit(share)

        try:
            if not task.cancelled.wait(_PAINTING_SECONDS * task.can_wait):
                self._ended.emit(task, task.work(progress), None)
        except Cancelled:
            pass
        except RetakeError as error:
            self._ended.emit(task, None, error)
        except OSError as error:
            cause = f"Cannot use {error.filename or 'a file'} ({error.strerror or error})"
            self._ended.emit(task, None, RetakeError(f"{cause}: check the path and the disk."))
        except Exception as error:  # a fault in a task must not take the user's edits with it
            traceback.print_exc()
            self._ended.emit(task, None, RetakeError(f"Something went wrong ({error!r}). Your edits are unchanged."))

    def _finish(self, task: Task, result: Any, error: RetakeError | None) -> None:
        if task.cancelled.is_set():
            return
        self.tasks.remove(task)
        if error is None:
            task.done(result)
        elif task.failed:
            task.failed(error)
        else:
            self.failed.emit(str(error))
        self.changed.emit()


class LatestWorker(Worker):
    """For pictures: of the tasks that are asked for while it is busy, only the last is done."""

    def __init__(self) -> None:
        super().__init__()
        self._next: Task | None = None
        self.changed.connect(self._start_next)

    def ask(self, work: Callable[[], Any], done: Callable[[Any], object], can_wait: bool = False) -> None:
        self._next = Task("", lambda _: work(), done, can_wait=can_wait)
        self._start_next()

    def cancel(self, only: Task | None = None) -> None:
        self._next = None
        super().cancel(only)

    def _start_next(self) -> None:
        if self._next and not self.tasks:
            task, self._next = self._next, None
            self.start(task)
