"""A worker's progress, with a button to cancel it."""

from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QToolButton, QWidget

from retake_app.worker import Worker

_STEPS = 1000


class Activity(QWidget):
    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self._worker, self._title = worker, QLabel()
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(160, 10)
        self.cancel_button = QToolButton()
        self.cancel_button.setText("Cancel")
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 0, 6, 0)
        for widget in (self._title, self.bar, self.cancel_button):
            row.addWidget(widget)
        self.cancel_button.clicked.connect(worker.cancel)
        worker.changed.connect(self._show_task)
        worker.progressed.connect(self._show_progress)
        self.hide()

    def _show_task(self) -> None:
        self._title.setText(f"{self._worker.title}…")
        self.bar.setRange(0, 0)
        self.setVisible(bool(self._worker.title))

    def _show_progress(self, share: float) -> None:
        if share > 0:
            self.bar.setRange(0, _STEPS)
            self.bar.setValue(round(share * _STEPS))
