"""A worker's progress, with a button to cancel it."""

from PySide6.QtWidgets import QProgressBar, QToolButton, QWidget

from retake_app.look.widgets import label, named, row
from retake_app.work.worker import Task, Worker

_STEPS = 1000


class Activity(QWidget):
    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self._worker, self._title = worker, label()
        self._task: Task | None = None
        self.bar = named(QProgressBar(textVisible=False), "Progress")
        self.bar.setFixedSize(140, 6)
        self.cancel_button = QToolButton()
        self.cancel_button.setText("Cancel")
        self.cancel_button.setStyleSheet("padding: 0 4px")
        self.setLayout(row(self._title, self.bar, self.cancel_button, spacing=8, margins=(8, 0)))
        self.cancel_button.clicked.connect(lambda: worker.cancel())
        worker.changed.connect(self._show_task)
        worker.detailed.connect(self._show_title)
        worker.progressed.connect(self._show_progress)
        self.hide()

    def _show_task(self) -> None:
        task = next((task for task in self._worker.tasks if task.title), None)
        self.setVisible(task is not None)
        if task and task is not self._task:  # setting the bar repaints the window there and then
            self._show_title(task.title)
        self._task = task

    def _show_title(self, title: str) -> None:
        self._title.setText(f"{title}…")
        self.bar.setRange(0, 0)

    def _show_progress(self, share: float) -> None:
        if share > 0:
            self.bar.setRange(0, _STEPS)
            self.bar.setValue(round(share * _STEPS))
