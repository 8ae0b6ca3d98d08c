"""What the panel of edits shows when the caret is on none: how to make one, and what the marks mean."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QWidget

from retake.display.summary import Look
from retake_app.look import strokes
from retake_app.look.theme import colours
from retake_app.look.widgets import column, frame, grid, label, named, row

_MEANINGS = {
    "pending": "not in the audio yet",
    "generated": "said by the voice model",
    "moved": "real audio, moved or recorded",
    "unsure": "its place is a guess",
    "deleted": "click it to revert",
}


class _Sample(QWidget):
    def __init__(self, kind: str) -> None:
        super().__init__()
        self._kind = kind
        self.setFixedSize(self.fontMetrics().horizontalAdvance(kind) + 10, self.fontMetrics().height() + 6)

    def paintEvent(self, _event: QPaintEvent) -> None:
        box, theme = QRectF(self.rect()), colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._kind == "pending":
                strokes.mark_pending(painter, box, theme.pending)
            elif self._kind == "deleted":
                strokes.strike(painter, box.adjusted(4, 0, -4, 0))
            else:
                strokes.mark(painter, box, Look[self._kind.upper()])
            painter.setPen(QColor(theme.faint if self._kind == "deleted" else theme.text))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self._kind)


def legend() -> QFrame:
    marks = grid(*((named(_Sample(kind), kind), label(meaning, "faint")) for kind, meaning in _MEANINGS.items()))
    advice = label(
        "In Edit audio, type over a word to hear it in the speaker's voice. Its takes appear here.", wrap=True
    )
    return frame(column(advice, row(marks, None), None, spacing=10))
