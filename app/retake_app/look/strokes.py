"""How each kind of word is marked. Each has a shape of its own, so that none depends on seeing its colour."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from retake.display.summary import Look
from retake_app.look.theme import colours, tint

_WAVE = 2.5  # pixels from a crest to a trough


def fill(painter: QPainter, box: QRectF, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(box, 4, 4)


def _underline(painter: QPainter, box: QRectF, colour: str, style: Qt.PenStyle) -> None:
    painter.setPen(QPen(QColor(colour), 2, style))
    painter.drawLine(QLineF(box.left() + 2, box.bottom() - 1, box.right() - 2, box.bottom() - 1))


def mark(painter: QPainter, box: QRectF, look: Look) -> None:
    colour = colours().of(look)
    if look is Look.UNSURE:
        painter.setPen(QPen(QColor(colour), 1.2))
        steps = range(int(box.width() / _WAVE))
        painter.drawPolyline([QPointF(box.left() + 1 + n * _WAVE, box.bottom() - 1 - 2 * (n % 2)) for n in steps])
        return
    fill(painter, box, tint(colour, 44))
    if look is Look.GENERATED:
        _underline(painter, box, colour, Qt.PenStyle.SolidLine)


def strike(painter: QPainter, box: QRectF) -> None:
    painter.setPen(QColor(colours().unsure))
    painter.drawLine(QLineF(box.left(), box.center().y() + 1.5, box.right(), box.center().y() + 1.5))


def mark_pending(painter: QPainter, box: QRectF, colour: str) -> None:
    fill(painter, box, tint(colour, 40))
    _underline(painter, box, colour, Qt.PenStyle.DotLine)
