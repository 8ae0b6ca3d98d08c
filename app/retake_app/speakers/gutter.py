"""The margin of the transcript, with a name and a colour at each turn."""

from bisect import bisect_right
from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPoint, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QTextEdit, QWidget

from retake.display.layout import TurnMark
from retake.display.summary import clock
from retake_app.look.strokes import fill
from retake_app.look.theme import colours, tint
from retake_app.transcript.mirror import Mirror

_NAME_CHARACTERS = 15
_BAR, _PADDING = 3, 8  # pixels


class Gutter(QWidget):
    pressed = Signal(object, QPoint)  # a turn's name, and where on the screen its menu belongs

    def __init__(self, page: QTextEdit, mirror: Mirror) -> None:
        super().__init__(page)
        self._page, self._mirror = page, mirror
        self._pointed: TurnMark | None = None
        self.setAccessibleName("Speakers")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)  # or it and the page would repaint each other
        self.setMouseTracking(True)
        self._font, self._name_font = QApplication.font(), QApplication.font()  # not the page's larger one
        self._name_font.setWeight(QFont.Weight.DemiBold)
        self.setFixedWidth(_NAME_CHARACTERS * QFontMetrics(self._font).horizontalAdvance("x") + 2 * _PADDING)

    def names(self) -> Iterator[tuple[TurnMark, QRect, QRect]]:
        """Each turn in view, with the box of its name and of all its lines. A long turn's name stays in view."""
        if (shown := self._mirror.shown) is None or self._mirror.busy:
            return
        draft, turns, typed = shown.draft, shown.page.turns, shown.draft.document.typed
        top = draft.to_document(shown.offset(self._page.cursorForPosition(QPoint(0, 0)).position()))
        for turn in turns[max(bisect_right(turns, top, key=lambda turn: turn.offset) - 1, 0) :]:
            start, end = draft.from_document(np.array([turn.offset, typed.span_of(turn.words)[1]])).tolist()
            first, last = (self._page.cursorRect(self._mirror.cursor(*[shown.position(at)] * 2)) for at in (start, end))
            if first.top() > self.height():
                return
            if start < end:
                name = QRect(0, max(first.top(), min(0, last.top())), self.width() - _BAR - 2, first.height())
                yield turn, name, QRect(0, first.top(), self.width(), last.bottom() - first.top() + 1)

    def paintEvent(self, _event: QPaintEvent) -> None:
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().page))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for turn, name, lines in self.names():
                assert self._mirror.shown is not None
                document, colour = self._mirror.shown.draft.document, colours().of_speaker(turn.speaker)
                painter.fillRect(QRect(self.width() - _BAR, lines.top(), _BAR, lines.height()), tint(colour, 170))
                box = name.adjusted(_PADDING, 0, -_PADDING, 0)
                painter.setFont(self._name_font)
                metrics = painter.fontMetrics()
                text = metrics.elidedText(document.name_of(turn.speaker), Qt.TextElideMode.ElideRight, box.width())
                if turn == self._pointed:
                    spare = box.width() - metrics.horizontalAdvance(text)
                    fill(painter, QRectF(name.adjusted(spare, -1, -2, 1)), tint(colour, 36))
                painter.setPen(QColor(colour))
                painter.drawText(box, right, text)
                if (below := box.translated(0, box.height())).bottom() <= lines.bottom():
                    painter.setFont(self._font)
                    painter.setPen(QColor(colours().faint))
                    painter.drawText(below, right, clock(turn.span[0] / document.rate))

    def _under(self, event: QMouseEvent) -> tuple[TurnMark, QRect] | None:
        point = event.position().toPoint()
        return next(((turn, name) for turn, name, lines in self.names() if lines.contains(point)), None)

    def _point_at(self, turn: TurnMark | None) -> None:
        if turn != self._pointed:
            self._pointed = turn
            self.setCursor(Qt.CursorShape.PointingHandCursor if turn else Qt.CursorShape.ArrowCursor)
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point_at(under[0] if (under := self._under(event)) else None)

    def leaveEvent(self, _event: object) -> None:
        self._point_at(None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if under := self._under(event):
            self.pressed.emit(under[0], self.mapToGlobal(QPoint(self.width() // 4, under[1].bottom() + 4)))
