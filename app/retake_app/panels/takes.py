"""The edit at the caret: hearing it, its takes, and taking it back."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QSlider, QStackedWidget

from retake.display.summary import summary
from retake.document.choosing import FASTEST, SLOWEST
from retake.document.patch import BORROWED, CUT, GENERATED, MOVED, ROOM_TONE, Patch
from retake_app.commands import Commands
from retake_app.look.widgets import column, frame, label, listing, named, row, tool
from retake_app.panels.legend import legend
from retake_app.work.retaking import Retaking

_METHODS = {
    GENERATED: "generated",
    BORROWED: "borrowed from this recording",
    MOVED: "moved audio",
    CUT: "plain cut",
    ROOM_TONE: "room tone",
}
_SPEED_STEP = 0.05
_SETTLE_MILLISECONDS = 400  # for the slider to come to rest


def _name(number: int, patch: Patch) -> str:
    return f"{number}   {_METHODS.get(patch.method, patch.method)}" + f", {patch.speed:g}×" * (patch.speed != 1)


class TakesPanel(QStackedWidget):
    def __init__(self, retaking: Retaking, commands: Commands) -> None:
        super().__init__()
        self._retaking = retaking
        self._shown: object = None
        self.title, self._count, self._speed_text = label(role="heading", wrap=True), label(role="faint"), label()
        self.takes = listing("Takes")
        self.takes.setMinimumHeight(56)
        self.speed = named(QSlider(Qt.Orientation.Horizontal), "Speed of the take")
        self.speed.setPageStep(2)
        self.speed.setRange(round(SLOWEST / _SPEED_STEP), round(FASTEST / _SPEED_STEP))
        self._speed_text.setFixedWidth(self.fontMetrics().horizontalAdvance("0.00×") + 2)
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._pace = frame(row(label("Speed", "faint"), self.speed, self._speed_text))
        hearing = (tool(commands[name], "framed", True) for name in ("preview", "compare", "loop"))
        changing = [tool(commands[name], "framed", True) for name in ("another take", "revert")]
        self.addWidget(legend())
        edit = column(
            self.title,
            row(*hearing, None),
            self.takes,
            self._pace,
            row(*changing, None),
        )
        self.addWidget(frame(edit))
        self.heading = row(self._count, None, tool(commands["previous edit"]), tool(commands["next edit"]), spacing=0)
        self.takes.currentRowChanged.connect(retaking.choose)
        self.speed.valueChanged.connect(self._on_slide)
        self.speed.sliderReleased.connect(self._settle.start)
        self._settle.timeout.connect(self._ask_for_speed)
        retaking.session.state_changed.connect(self._show)
        retaking.focus.changed.connect(self._show)

    def _speed(self) -> float:
        return round(self.speed.value() * _SPEED_STEP, 2)

    def _on_slide(self) -> None:
        self._speed_text.setText(f"{self._speed():.2f}×")
        self._settle.start()

    def _ask_for_speed(self) -> None:
        edit, session = self._retaking.edit, self._retaking.session
        if edit is None or self.speed.isSliderDown() or self._speed() == edit.patch.speed:
            return
        if session.may_change_audio:
            self._retaking.another_take(self._speed())
        else:
            self._settle.start()

    def _show(self) -> None:
        session, index, edit = self._retaking.session, self._retaking.focus.edit, self._retaking.edit
        if session.history is None:
            return
        count = len(session.document.edits)
        self.takes.setEnabled(session.may_change_audio)
        self._pace.setEnabled(not session.correcting)
        if (edit, count) == self._shown:
            return
        self._shown = edit, count
        self.setCurrentIndex(edit is not None)
        if index is None or edit is None:
            self._count.setText(f"{count or 'No'} edit{'s' * (count != 1)}{'' if count else ' yet'}")
            return
        self._count.setText(f"Edit {index + 1} of {count}")
        self.title.setText(summary(session.document, index))
        self.takes.blockSignals(True)
        self.takes.clear()
        self.takes.addItems([_name(number, patch) for number, patch in enumerate(edit.patches, 1)])
        self.takes.setCurrentRow(edit.chosen)
        self.takes.blockSignals(False)
        self._pace.setVisible(bool(edit.patch.words))
        if not (self._settle.isActive() or self.speed.isSliderDown()):
            self.speed.setValue(round(edit.patch.speed / _SPEED_STEP))
            self._settle.stop()
