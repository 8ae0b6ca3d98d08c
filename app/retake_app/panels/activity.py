"""A worker's progress, with a button to cancel it."""

from PySide6.QtWidgets import QProgressBar, QToolButton, QWidget

from retake_app.look.widgets import label, named, row
from retake_app.work.worker import Worker

_STEPS = 1000


class Activity(QWidget):
    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self._worker, self._title = worker, label()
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
        self._show_title(self._worker.title)
        self.setVisible(bool(self._worker.title))

    def _show_title(self, title: str) -> None:
        self._title.setText(f"{title}…")
        self.bar.setRange(0, 0)

    def _show_progress(self, share: float) -> None:
        if share > 0:
            self.bar.setRange(0, _STEPS)
            self.bar.setValue(round(share * _STEPS))
