"""Keeping Qt's text and a draft alike, whichever of them changes."""

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QTextBlockFormat, QTextCharFormat, QTextCursor, QTextDocument

from retake.draft.draft import Draft
from retake_app.transcript.extras import Extras
from retake_app.transcript.notes import NOTE, NotePainter, note_format
from retake_app.transcript.shown import FIRST_NOTE, Page, Shown, differences, text_of, trimmed, units_of

_LINE_HEIGHT = 135  # percent
_PARAGRAPH_GAP = 10  # pixels
_OBJECT = "\ufffc"  # to Qt, the place of a note
_MOST_APART = 12  # changes; Qt lays each out at once, but one that spans them all a little at a time


def _paragraph(blank: bool) -> QTextBlockFormat:
    """A blank line takes next to no room, so paragraphs are as far apart however the transcript parts them."""
    style, heights = QTextBlockFormat(), QTextBlockFormat.LineHeightTypes
    style.setLineHeight(1 if blank else _LINE_HEIGHT, heights.ProportionalHeight.value)
    style.setBottomMargin(0 if blank else _PARAGRAPH_GAP)
    return style


class Mirror(QObject):
    typed = Signal(int, int, str)  # Qt's text was edited: the draft's span, and what is there now

    def __init__(self, text: QTextDocument) -> None:
        super().__init__()
        self._text, self._painter = text, NotePainter()
        self._held = units_of("")
        self._codes: dict[tuple[str, str], int] = {}
        self._edit: tuple[int, int, int] | None = None
        self.shown: Shown | None = None
        self._writing = False
        text.setUndoRedoEnabled(False)
        text.documentLayout().registerHandler(NOTE, self._painter)
        QTextCursor(text).setBlockFormat(_paragraph(blank=False))
        text.contentsChange.connect(self._note_edit)
        text.contentsChanged.connect(self._pass_on_edit)  # by when the text may be changed again

    @property
    def busy(self) -> bool:
        """Whether Qt's positions are out of step with `shown`."""
        return self._writing or self._edit is not None or self._text.characterCount() != len(self._held) + 1

    def cursor(self, start: int, end: int) -> QTextCursor:
        cursor = QTextCursor(self._text)
        cursor.setPosition(start)
        cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def show(self, draft: Draft, extras: Extras) -> None:
        same = self.shown and self.shown.page.document is draft.document and self.shown.page.extras == extras
        self.shown = Shown(draft, self.shown.page if self.shown and same else Page(draft, extras, self._codes))
        self._writing = True
        changes, whole = list(differences(self._held, self.shown.units)), QTextCursor(self._text)
        if many := len(changes) > _MOST_APART:
            whole.beginEditBlock()
        for start, end, units in changes:
            self._replace(start, end, units)
            self._space(start, start + len(units), close_up=not draft.pending)
        if many:
            whole.endEditBlock()
        self._held, self._writing = self.shown.units, False

    def _replace(self, start: int, end: int, units: np.ndarray) -> None:
        cursor, notes, plain = self.cursor(start, end), list(self._codes), QTextCharFormat()
        first, *texts = text_of(np.where(units < FIRST_NOTE, units, ord(_OBJECT))).split(_OBJECT)
        cursor.beginEditBlock()
        cursor.removeSelectedText()
        cursor.insertText(first, plain)
        for code, text in zip(units[units >= FIRST_NOTE].tolist(), texts, strict=True):
            cursor.insertText(_OBJECT, note_format(*notes[code - FIRST_NOTE]))
            cursor.insertText(text, plain)
        cursor.endEditBlock()

    def _space(self, start: int, end: int, close_up: bool) -> None:
        """A blank line that has just been typed stays open, to be typed on."""
        block, cursor = self._text.findBlock(start), QTextCursor(self._text)
        cursor.beginEditBlock()
        while block.isValid() and block.position() <= end:
            blank = close_up and block.length() == 1
            if blank != (block.blockFormat().bottomMargin() == 0):
                QTextCursor(block).setBlockFormat(_paragraph(blank))
            block = block.next()
        cursor.endEditBlock()

    def _note_edit(self, position: int, removed: int, added: int) -> None:
        if not self._writing:
            self._edit = position, removed, added

    def _pass_on_edit(self) -> None:
        if self._edit is None or self.shown is None:
            return
        (position, removed, added), self._edit = self._edit, None
        now = self.cursor(position, min(position + added, self._text.characterCount() - 1)).selectedText()
        # An input method reports its whole paragraph as changed, notes and all.
        old = self._held[position : position + removed]
        start, end, units = trimmed(np.where(old < FIRST_NOTE, old, ord("\ufffd")), units_of(now))
        start, end = position + start, position + end
        if start < end or len(units):
            self._held = np.concatenate([self._held[:start], units, self._held[end:]])
            self._writing = True
            self._space(start, start + len(units), close_up=False)
            self._writing = False
            self.typed.emit(self.shown.offset(start), self.shown.offset(end), text_of(units))
