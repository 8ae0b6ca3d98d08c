"""A background thread that runs tasks in order and reports by signals."""

import threading
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from retake.errors import Cancelled, RetakeError
from retake.progress import Progress


@dataclass(eq=False)
class Task:
    title: str  # empty for work that the user need not see
    work: Callable[[Progress], Any]
    done: Callable[[Any], None] = lambda _result: None
    failed: Callable[[str], None] | None = None
    cancelled: threading.Event = field(default_factory=threading.Event)


class Worker(QObject):
    changed = Signal()
    progressed = Signal(float)
    failed = Signal(str)
    _ended = Signal(object, object, object)

    def __init__(self) -> None:
        super().__init__()
        self._thread = ThreadPoolExecutor(1)
        self._tasks: list[Task] = []
        self._ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)

    @property
    def title(self) -> str:
        """What the user is waiting for, if anything."""
        return next((task.title for task in self._tasks if task.title), "")

    def start(self, task: Task) -> None:
        """The task's `done` and `failed` run on the UI thread; neither does if it is cancelled."""
        self._tasks.append(task)
        self._thread.submit(self._run, task)
        self.changed.emit()

    def cancel(self) -> None:
        for task in self._tasks:
            task.cancelled.set()
        self._tasks.clear()
        self.changed.emit()

    def close(self) -> None:
        self.cancel()
        self._thread.shutdown(cancel_futures=True)

    def _run(self, task: Task) -> None:
        def progress(share: float) -> None:
            if task.cancelled.is_set():
                raise Cancelled
            self.progressed.emit(share)

        try:
            if not task.cancelled.is_set():
                self._ended.emit(task, task.work(progress), None)
        except Cancelled:
            pass
        except (RetakeError, OSError) as error:
            self._ended.emit(task, None, str(error))
        except Exception as error:  # a fault in a task must not take the user's edits with it
            traceback.print_exc()
            self._ended.emit(task, None, f"Something went wrong ({error!r}). Your edits are unchanged.")

    def _finish(self, task: Task, result: Any, problem: str | None) -> None:
        if task.cancelled.is_set():
            return
        self._tasks.remove(task)
        if problem is None:
            task.done(result)
        elif task.title:
            (task.failed or self.failed.emit)(problem)
        self.changed.emit()
