"""Icons, in a colour of the theme."""

import functools

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from retake_resources import ICONS

SIZE = 18
_SCALES = (1, 2, 3)  # of the screens that they should be sharp on


@functools.cache
def icon(name: str, colour: str) -> QIcon:
    drawing = QSvgRenderer((ICONS / f"{name}.svg").read_bytes().replace(b"currentColor", colour.encode()))
    made = QIcon()
    for mode, opacity in ((QIcon.Mode.Normal, 1.0), (QIcon.Mode.Disabled, 0.3)):
        for scale in _SCALES:
            pixmap = QPixmap(SIZE * scale, SIZE * scale)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                painter.setOpacity(opacity)
                drawing.render(painter)
            made.addPixmap(pixmap, mode)
    return made


@functools.cache
def dot(colour: str) -> QIcon:
    pixmap = QPixmap(SIZE * _SCALES[-1], SIZE * _SCALES[-1])
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(pixmap.rect().center(), pixmap.width() // 3, pixmap.width() // 3)
    return QIcon(pixmap)
