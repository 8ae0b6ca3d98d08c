"""The transcript as a page to type on: keys, mouse and clipboard become drafts."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QEvent, QMimeData, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QMenu

from retake.edit.draft import Draft, Piece
from retake_app.commands import Commands
from retake_app.transcript.page import TextPage
from retake_app.transcript.shown import trimmed
from retake_app.work.focus import Focus
from retake_app.work.session import Session

_Key, _Standard = Qt.Key, QKeySequence.StandardKey
_FOR_THE_WINDOW = (_Standard.Undo, _Standard.Redo, _Standard.Cut, _Standard.Copy, _Standard.Paste)
_CONTEXT_MENU = (
    ("cut", "copy", "paste"),
    ("preview", "regenerate", "pronounce", "lengthen", "cut sound"),
    ("another take", "revert"),
)


class Transcript(TextPage):
    pointed = Signal(bool)  # the user moved the caret; says whether by a click

    def __init__(self, session: Session, focus: Focus, commands: Commands) -> None:
        super().__init__()
        self._session, self._focus, self._commands = session, focus, commands
        self._copied: tuple[Piece, ...] = ()
        self._with_deleted, self._quiet = True, False
        self.mirror.typed.connect(lambda start, end, text: self.edit(session.draft.typing(start, end, text), end))
        self.cursorPositionChanged.connect(self._share_selection)
        self.selectionChanged.connect(self._share_selection)
        session.opened.connect(self._start_afresh)
        session.typed.connect(self._show_draft)
        focus.shown.connect(self._show_focus)
        commands.bind("cut", self._cut, lambda: self.textCursor().hasSelection() and not self.isReadOnly())
        commands.bind("copy", self._copy, lambda: self.textCursor().hasSelection())
        commands.bind("paste", self.paste, lambda: not self.isReadOnly())
        commands.bind("select all", self.selectAll)
        commands.bind("show deleted", self._toggle_deleted, checked=lambda: self._with_deleted)

    def edit(self, draft: Draft, end: int) -> None:
        """Type a draft. `end` is where, in the one before, the change ends; the caret goes there."""
        caret = end + len(draft.text) - len(self._session.draft.text)
        with self._quietly():
            self._session.type(draft)
        self.select(caret, caret)

    def select(self, start: int, end: int) -> None:
        self.setTextCursor(self.cursor_over(start, end))
        self._share_selection()

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """The caret's moves meanwhile are not the user's."""
        earlier, self._quiet = self._quiet, True
        yield
        self._quiet = earlier

    def _start_afresh(self) -> None:
        self._copied = ()  # another recording's audio cannot be pasted
        if self._session.history:
            with self._quietly():
                self.mirror.show(self._session.draft, self._with_deleted)
                self.setTextCursor(self.cursor_over(0, 0))

    def _show_draft(self, afresh: bool = False) -> None:
        """The selection stays where it is, unless the text changes under it: then the caret goes to the change."""
        draft, earlier = self._session.draft, self.shown.draft
        if self._quiet:
            self.mirror.show(draft, self._with_deleted)
            return
        span, scroll = self.selection, self.verticalScrollBar().value()
        with self._quietly():
            self.mirror.show(draft, self._with_deleted, afresh)
        if draft.text == earlier.text:
            self.select(*span)
            self.verticalScrollBar().setValue(scroll)
            return
        start, _, new = trimmed(
            *(np.frombuffer(each.text.encode("utf-32-le", "replace"), "<u4") for each in (earlier, draft))
        )
        caret = start + len(new) if len(new) < len(self.shown.units) // 10 else start
        self.reveal(caret)
        self.select(caret, caret)

    def _toggle_deleted(self) -> None:
        self._with_deleted = not self._with_deleted
        self._show_draft(afresh=True)

    def _share_selection(self) -> None:
        if self._quiet or self.mirror.busy or self._session.history is None:
            return
        draft, (start, end) = self.shown.draft, self.selection
        self._focus.set_characters(draft.to_document(start), draft.to_document(end))

    def _show_focus(self) -> None:
        start, end = self.span_of(self._focus.words)
        selected = self._focus.span[0] < self._focus.span[1]
        self.reveal(start)
        with self._quietly():
            self.setTextCursor(self.cursor_over(start, end if selected else start))
        self._commands.refresh()

    def _copy(self) -> None:
        self._copied = self._session.draft.copy(*self.selection)
        QGuiApplication.clipboard().setText("".join(piece.text for piece in self._copied))

    def _cut(self) -> None:
        self._copy()
        draft, (start, end) = self._session.draft, self.selection
        self.edit(draft.cutting(start, end), max(end, start + len(draft.text) - len(draft.cutting(start, end).text)))

    def insertFromMimeData(self, source: QMimeData) -> None:
        draft, (start, end) = self._session.draft, self.selection
        text = source.text().replace("\r\n", "\n").replace("\r", "\n")
        if text and text == "".join(piece.text for piece in self._copied):
            self.edit(draft.pasting(start, end, self._copied), end)
        elif text:
            self.edit(draft.typing(start, end, text.replace("\ufffc", "")), end)

    def event(self, event: QEvent) -> bool:
        asks = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if asks and isinstance(event, QKeyEvent) and (any(map(event.matches, _FOR_THE_WINDOW)) or _is_command(event)):
            event.ignore()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, session, (start, end) = event.key(), self._session, self.selection
        if key in (_Key.Key_Return, _Key.Key_Enter) and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            session.render(listen=True)
        elif key == _Key.Key_Space and start < end:
            self._commands["play"].trigger()
        elif self.isReadOnly():
            super().keyPressEvent(event)
        elif key in (_Key.Key_Return, _Key.Key_Enter):
            self.edit(session.draft.typing(start, end, "\n"), end)
        elif key in (_Key.Key_Backspace, _Key.Key_Delete) and self._commands["cut sound"].isEnabled():
            self._commands["cut sound"].trigger()
        elif key == _Key.Key_Escape and session.draft.pending:
            session.travel(-1)
        else:
            if key in (_Key.Key_Backspace, _Key.Key_Delete) and start == end:  # they pass over notes
                at = self.shown.position(start, after_notes=key == _Key.Key_Delete)
                self.setTextCursor(self.mirror.cursor(at, at))
            super().keyPressEvent(event)
            if not event.text() and self.selection != (start, end):
                self.pointed.emit(False)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._focus_on_note(event)
            self.pointed.emit(True)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Mouse and not self.textCursor().hasSelection():
            self.setTextCursor(self.cursorForPosition(event.pos()))
            self._focus_on_note(event)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for group in _CONTEXT_MENU:
            menu.addSeparator()
            menu.addActions([self._commands[name] for name in group])
        menu.popup(event.globalPos())

    def _focus_on_note(self, event: QMouseEvent | QContextMenuEvent) -> None:
        point = event.position().toPoint() if isinstance(event, QMouseEvent) else event.pos()
        if (note := self.note_under(point)) and self.selection[0] == self.selection[1]:
            if note.edit is None:
                self._focus.show_span(*note.span)
            else:
                self._focus.set_edit(note.edit)


def _is_command(event: QKeyEvent) -> bool:
    """Linux gives these to text fields, as Emacs does, but here they export and replace."""
    return event.modifiers() == Qt.KeyboardModifier.ControlModifier and event.key() in (_Key.Key_E, _Key.Key_H)
