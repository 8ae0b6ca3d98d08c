"""Messages that stay until they are dismissed, and do not interrupt the typing."""

from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QFrame, QWidget

from retake_app.look.widgets import button, column, frame, label, named, row


class Notices(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._shown: dict[str, QFrame] = {}
        self._column = column(spacing=0)
        self.setLayout(self._column)

    @property
    def messages(self) -> list[str]:
        return [notice.accessibleName() for notice in self._shown.values()]

    def tell(self, message: str, topic: str = "", problem: bool = False) -> None:
        """A message takes the place of an earlier one on its topic."""
        topic = topic or message
        self.dismiss(topic)
        line = row(
            label(message, wrap=True), button("Dismiss", lambda: self.dismiss(topic)), spacing=12, margins=(14, 5)
        )
        line.setStretch(0, 1)
        notice = self._shown[topic] = named(frame(line, "problem" if problem else "notice"), message)
        self._column.addWidget(notice)
        QAccessible.updateAccessibility(QAccessibleEvent(notice, QAccessible.Event.Alert))

    def dismiss(self, topic: str) -> None:
        if notice := self._shown.pop(topic, None):
            notice.hide()
            notice.deleteLater()

    def clear(self) -> None:
        for topic in list(self._shown):
            self.dismiss(topic)
