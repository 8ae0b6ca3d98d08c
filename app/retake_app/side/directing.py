"""The sliders that say how a take is to be spoken."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from retake.document.delivery import LEAST, MOST, Delivery
from retake_app.look.slider import Slider
from retake_app.look.widgets import grid, label
from retake_app.work.retaking import Retaking

_STEPS = Delivery(0.05, 0.25, 0.5)
_FORMS = ("{:.2f}×", "{:+.0%}", "{:+.1f} st")
_RETRY_MILLISECONDS = 200


class Directing(QWidget):
    """Once a slider comes to rest, a take is made with all three."""

    def __init__(self, retaking: Retaking) -> None:
        super().__init__()
        self._retaking = retaking
        names = [name.capitalize() for name in Delivery._fields]
        self.sliders = [Slider(*each) for each in zip(names, LEAST, MOST, _STEPS, _FORMS, strict=True)]
        lines = grid(*((label(each.accessibleName(), "faint"), each, each.reading) for each in self.sliders))
        lines.setContentsMargins(0, 0, 0, 0)
        lines.setHorizontalSpacing(8)
        lines.setVerticalSpacing(3)
        self.setLayout(lines)
        self._retry = QTimer(self, singleShot=True, interval=_RETRY_MILLISECONDS)
        self._retry.timeout.connect(self._ask)
        for slider in self.sliders:
            slider.settled.connect(self._ask)

    def show_delivery(self, delivery: Delivery) -> None:
        if not self._retry.isActive():
            for slider, amount in zip(self.sliders, delivery, strict=True):
                slider.show_amount(amount)

    def _ask(self) -> None:
        edit, wanted = self._retaking.edit, Delivery(*(slider.amount for slider in self.sliders))
        if edit is None or wanted == edit.patch.delivery or any(slider.moving for slider in self.sliders):
            return
        if self._retaking.session.may_change_audio:
            self._retaking.another_take(wanted)
        else:
            self._retry.start()
