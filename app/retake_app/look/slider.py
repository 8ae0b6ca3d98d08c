"""A slider over real numbers, which shows its value and says when it has come to rest."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QSlider

from retake_app.look.widgets import label

_SETTLE_MILLISECONDS = 400


class Slider(QSlider):
    settled = Signal()

    def __init__(self, name: str, least: float, most: float, step: float, form: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self._step, self._form, self.reading = step, form, label()
        self.reading.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.reading.setFixedWidth(self.fontMetrics().horizontalAdvance(form.format(most)) + 4)
        self.setRange(round(least / step), round(most / step))
        self.setPageStep(2)
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settle.timeout.connect(self._rest)
        self.valueChanged.connect(self._read)
        self.valueChanged.connect(lambda: self._settle.start())
        self.sliderReleased.connect(self._settle.start)
        self._read()

    @property
    def amount(self) -> float:
        return round(self.value() * self._step, 2)

    @property
    def moving(self) -> bool:
        return self._settle.isActive() or self.isSliderDown()

    def show_amount(self, amount: float) -> None:
        """Unless the user is moving it."""
        if not self.moving:
            self.setValue(round(amount / self._step))
            self._settle.stop()

    def _rest(self) -> None:
        if not self.isSliderDown():
            self.settled.emit()

    def _read(self) -> None:
        text = self._form.format(self.amount).replace("-", "−")
        self.reading.setText(text if self.amount else text.lstrip("+"))
