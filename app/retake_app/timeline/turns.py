"""Who speaks, and the chapters, along the timeline."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from retake.display.layout import TurnMark
from retake.document.document import Document
from retake_app.look.strokes import fill
from retake_app.look.theme import colours

_LINE = 3  # pixels
_NARROWEST_TAG = 26


def turns_within(turns: Sequence[TurnMark], start: float, stop: float) -> Sequence[TurnMark]:
    return turns[
        bisect_right(turns, start, key=lambda t: t.span[1]) : bisect_left(turns, stop, key=lambda t: t.span[0])
    ]


def main_speakers(document: Document, turns: Sequence[TurnMark]) -> dict[int, int]:
    """For each track that has words, who says the most on it."""
    said: Counter[tuple[int, int]] = Counter()
    for turn in turns:
        said[document.words[turn.words.start].track, turn.speaker] += len(turn.words)
    return dict(reversed([pair for pair, _ in said.most_common()]))


def paint_tag(painter: QPainter, box: QRectF, text: str, colour: str) -> None:
    """A name at the left of `box`, if there is room for it."""
    if box.width() < _NARROWEST_TAG:
        return
    painter.save()
    font = QFont(painter.font())
    font.setPointSizeF(font.pointSizeF() * 0.85)
    painter.setFont(font)
    metrics = painter.fontMetrics()
    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()) - 10)
    tag = QRectF(box.left(), box.top(), metrics.horizontalAdvance(text) + 10, metrics.height() + 2)
    fill(painter, tag, QColor(colour))
    painter.setPen(QColor(colours().on_accent))
    painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


def paint_turn(painter: QPainter, box: QRectF, name: str, speaker: int) -> None:
    """A line along the top of `box`, with the name hanging from its start."""
    colour = colours().of_speaker(speaker)
    painter.fillRect(QRectF(box.left(), box.top(), max(box.width(), 1), _LINE), QColor(colour))
    paint_tag(painter, box, name, colour)


def paint_flag(painter: QPainter, box: QRectF, title: str) -> None:
    """A line down the left of `box`, with a chapter's title at its foot."""
    painter.fillRect(QRectF(box.left(), box.top(), 1.5, box.height()), QColor(colours().faint))
    paint_tag(painter, box.adjusted(0, box.height() - painter.fontMetrics().height() - 2, 0, 0), title, colours().faint)
