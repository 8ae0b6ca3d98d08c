"""Deleted words and other notes between the words. Each is one character, so it cannot be typed into."""

from PySide6.QtCore import QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPainter,
    QPyTextObject,
    QTextCharFormat,
    QTextDocument,
    QTextFormat,
)

from retake_app.look.strokes import fill, strike
from retake_app.look.theme import colours, tint

NOTE = QTextFormat.ObjectTypes.UserObject.value + 1
_KIND, _LABEL = (QTextFormat.Property.UserProperty.value + number for number in (1, 2))
_WIDEST = 360  # pixels
_PADDING = 7


def note_format(kind: str, label: str) -> QTextCharFormat:
    style = QTextCharFormat()
    style.setObjectType(NOTE)
    style.setVerticalAlignment(QTextCharFormat.VerticalAlignment.AlignBaseline)
    style.setProperty(_KIND, kind)
    style.setProperty(_LABEL, label)
    return style


def _lettering(document: QTextDocument, style: QTextFormat) -> tuple[QFont, str]:
    font = document.defaultFont()
    if style.stringProperty(_KIND) != "deleted":
        font.setPointSizeF(font.pointSizeF() * 0.72)
    font.setBold(style.stringProperty(_KIND) == "chapter")
    return font, QFontMetricsF(font).elidedText(style.stringProperty(_LABEL), Qt.TextElideMode.ElideMiddle, _WIDEST)


class NotePainter(QPyTextObject):
    def intrinsicSize(self, document: QTextDocument, _position: int, style: QTextFormat) -> QSizeF:
        font, text = _lettering(document, style)
        around = _PADDING if style.stringProperty(_KIND) == "deleted" else 3 * _PADDING
        return QSizeF(
            QFontMetricsF(font).horizontalAdvance(text) + around, QFontMetricsF(document.defaultFont()).height()
        )

    def drawObject(
        self, painter: QPainter, area: QRectF | QRect, document: QTextDocument, _at: int, style: QTextFormat
    ) -> None:
        (font, text), kind = _lettering(document, style), style.stringProperty(_KIND)
        box = QRectF(area)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(font)
        if kind == "deleted":
            box = box.adjusted(1, 0, 1 - _PADDING, 0)
            strike(painter, box)
        else:
            theme = colours()
            colour = {"gap": theme.unsure, "filler": theme.pending, "chapter": theme.accent}.get(kind, theme.faint)
            fill(painter, box.adjusted(4, 1, -4, -1), tint(colour, 36))
        painter.setPen(QColor(colours().accent if kind == "chapter" else colours().faint))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        painter.restore()
