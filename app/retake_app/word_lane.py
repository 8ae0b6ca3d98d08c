"""The transcript on the time axis."""

from bisect import bisect_left, bisect_right

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from retake.align.timings import Timed
from retake_app import theme

_MOST_DRAWN = 600


class WordLane(pg.GraphicsObject):
    """Paints only the words in view, so an episode costs no more than a sentence."""

    def __init__(self) -> None:
        super().__init__()
        self._tokens: list[Timed] = []

    def show_tokens(self, tokens: list[Timed]) -> None:
        self.prepareGeometryChange()
        self._tokens = tokens
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self._tokens[-1].end if self._tokens else 0, 1)

    def paint(self, painter: QPainter, *_options: object) -> None:
        view = self.viewRect()
        first = bisect_right(self._tokens, view.left(), key=lambda token: token.end)
        stop = bisect_left(self._tokens, view.right(), key=lambda token: token.start)
        to_screen = painter.transform()
        painter.resetTransform()  # text must not stretch with the zoom
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for token in self._tokens[first : stop : 1 + (stop - first) // _MOST_DRAWN]:
            box = to_screen.mapRect(QRectF(token.start, 0.12, token.end - token.start, 0.76))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.RAISED))
            painter.drawRoundedRect(box.adjusted(0.5, 0, -0.5, 0), 3, 3)
            if box.width() > 10:
                label = painter.fontMetrics().elidedText(token.text, Qt.TextElideMode.ElideRight, int(box.width()))
                painter.setPen(QColor(theme.TEXT))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, label)
