"""The transcript as text to retype."""

from bisect import bisect_left, bisect_right

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from retake.edit.document import Document
from retake.text.tokens import Token
from retake_app import theme

_PUNCTUATION = "\"'“”‘’()[].,;:!?…—–"


def _qt_length(text: str) -> int:
    """Qt counts UTF-16 units, and Python counts characters."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


class Transcript(QPlainTextEdit):
    submitted = Signal()
    picked = Signal()  # the user clicked or moved to a word
    play_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Transcript")
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 1.45)
        self.setFont(font)
        self.document().setDocumentMargin(14)
        self._shown: Document | None = None
        self._plain = ""  # the document's text as Qt holds it
        self._marks: list[QTextEdit.ExtraSelection] = []

    @property
    def retyped(self) -> bool:
        """Whether there is typing that the audio does not have yet."""
        return self.toPlainText() != self._plain

    def show_document(self, document: Document, keep_typing: bool = False) -> None:
        self._shown = document
        self._plain = document.text.translate({0xA0: " ", 0x2028: "\n", 0x2029: "\n"})
        if keep_typing and self.retyped:
            return
        if self.retyped:
            position, scroll = self.textCursor().position(), self.verticalScrollBar().value()
            self.setPlainText(self._plain)
            self.setTextCursor(self._cursor(min(position, _qt_length(self._plain))))
            self.verticalScrollBar().setValue(scroll)
        self.document().clearUndoRedoStacks()
        self._marks = [self._mark(document, *span) for span in document.patch_spans]
        self.setExtraSelections(self._marks)

    def discard_typing(self) -> None:
        if self._shown:
            self.show_document(self._shown)

    def selected_words(self) -> range:
        """The spoken words under the selection or the caret. Empty while there is new typing."""
        if self._shown is None or self.retyped:
            return range(0)
        cursor, tokens = self.textCursor(), self._shown.tokens
        units = self._plain.encode("utf-16-le", "surrogatepass")
        start, end = (
            len(units[: 2 * at].decode("utf-16-le", "replace"))
            for at in (cursor.selectionStart(), cursor.selectionEnd())
        )
        first = min(bisect_left(tokens, start + (end > start), key=lambda t: t.offset + len(t.text)), len(tokens) - 1)
        last = max(bisect_left(tokens, end, key=lambda token: token.offset) - 1, first)
        return range(tokens[first].words.start, tokens[last].words.stop)

    def select_word(self, word: int) -> None:
        """Select a spoken word's token, without its punctuation, ready to be typed over."""
        if self._shown and not self.retyped:
            self.setTextCursor(self._cursor_over(self._token_of(word), self._token_of(word)))

    def follow(self, word: int | None) -> None:
        """Light up the word that is playing."""
        playing = []
        if word is not None and not self.retyped:
            token = self._token_of(word)
            playing = [self._highlight(self._cursor_over(token, token), theme.PLAYHEAD)]
            if not self.viewport().rect().contains(self.cursorRect(playing[0].cursor)):
                self.setTextCursor(self._cursor(playing[0].cursor.selectionStart()))
                self.centerCursor()
        self.setExtraSelections(self._marks + playing)

    def event(self, event: QEvent) -> bool:
        # With no typing to take back, undo and redo belong to the window.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                event.ignore()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self.insertPlainText("\n")
            else:
                self.submitted.emit()
        elif key == Qt.Key.Key_Escape:
            self.discard_typing()
        elif key == Qt.Key.Key_Space and self.textCursor().hasSelection() and not self.retyped:
            self.play_requested.emit()
        else:
            before = self.textCursor().position()
            super().keyPressEvent(event)
            if not event.text() and self.textCursor().position() != before:
                self.picked.emit()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self.picked.emit()

    def _token_of(self, word: int) -> Token:
        assert self._shown is not None
        tokens = self._shown.tokens
        return tokens[min(bisect_right(tokens, word, key=lambda token: token.words.stop), len(tokens) - 1)]

    def _cursor(self, start: int, end: int | None = None) -> QTextCursor:
        cursor = QTextCursor(self.document())
        cursor.setPosition(start)
        cursor.setPosition(start if end is None else end, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _cursor_over(self, first: Token, last: Token) -> QTextCursor:
        start = first.offset + len(first.text) - len(first.text.lstrip(_PUNCTUATION))
        end = last.offset + len(last.text.rstrip(_PUNCTUATION))
        return self._cursor(_qt_length(self._plain[:start]), _qt_length(self._plain[:end]))

    def _highlight(self, cursor: QTextCursor, colour: str) -> QTextEdit.ExtraSelection:
        style = QTextCharFormat()
        style.setBackground(theme.tint(colour, 110))
        selection = QTextEdit.ExtraSelection()
        selection.cursor, selection.format = cursor, style
        return selection

    def _mark(self, document: Document, start: int, end: int) -> QTextEdit.ExtraSelection:
        """Over a patch's words, or, for a deletion, over the space where they were."""
        first = bisect_left(document.words, start, key=lambda word: word.start)
        stop = bisect_right(document.words, end, key=lambda word: word.end)
        if first < stop:
            return self._highlight(self._cursor_over(self._token_of(first), self._token_of(stop - 1)), theme.EDIT)
        gap = self._token_of(first).offset if first < len(document.words) else len(self._plain)
        at = max(_qt_length(self._plain[:gap]), 1)
        return self._highlight(self._cursor(at - 1, at), theme.EDIT)
