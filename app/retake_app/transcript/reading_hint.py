"""A label under the caret that says how the typing will be read, where that is not as it is written."""

from contextlib import suppress

from PySide6.QtCore import QObject, QTimer

from retake.display.summary import shortened
from retake.errors import RetakeError
from retake.text.readings import how_read
from retake.text.typed import end_of, parse
from retake_app.look.widgets import label
from retake_app.transcript.page import TextPage
from retake_app.work.session import Session
from retake_app.work.worker import Task, Worker

_REST_MILLISECONDS = 120
_CONTEXT = 120  # characters on each side, for a reading that depends on its sentence


def _reading(text: str, start: int, end: int) -> str:
    opens = max(text.rfind("\n", 0, start), text.rfind(" ", 0, max(start - _CONTEXT, 0))) + 1
    with suppress(RetakeError):  # the render says what is wrong
        typed = parse(text[opens : end + _CONTEXT])
        if unsaid := [token.text for token in typed.asides if start - opens < end_of(token) <= end - opens]:
            return f"“{shortened(' '.join(unsaid))}” is not said"
        if read := how_read(typed, typed.words_between(start - opens, end - opens)):
            return f"Read as “{shortened(read)}”"
    return ""


class ReadingHint(QObject):
    def __init__(self, page: TextPage, session: Session) -> None:
        super().__init__(page)
        self._page, self._session, self.worker = page, session, Worker()
        self.label = label(role="hint", scale=1.0)
        self.label.setFont(self.label.font())  # so that it does not follow the page's larger one
        self.label.setParent(page.viewport())
        self._rest = QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)
        self._rest.timeout.connect(self._look)
        for signal in (session.typed, session.opened):
            signal.connect(self._rest.start)
        page.verticalScrollBar().valueChanged.connect(self.label.hide)
        self.label.hide()

    def _look(self) -> None:
        self.worker.cancel()
        if self._session.history is None or self._session.correcting:
            return self._show("", 0)
        draft, caret = self._session.draft, self._page.selection[1]
        start, end = next((span for span in draft.changed_spans() if span[0] < caret <= span[1]), (0, 0))
        if start == end:
            return self._show("", 0)
        self.worker.start(Task("", lambda _: _reading(draft.text, start, end), lambda text: self._show(text, caret)))

    def _show(self, text: str, caret: int) -> None:
        self.label.setVisible(bool(text))
        if text:
            self.label.setText(text)
            self.label.adjustSize()
            at, room = self._page.cursorRect(self._page.cursor_over(caret, caret)), self._page.viewport().size()
            below = at.bottom() + 4 + self.label.height() <= room.height()
            left = max(min(at.left() - self.label.width() // 2, room.width() - self.label.width()), 0)
            self.label.move(left, at.bottom() + 4 if below else at.top() - 4 - self.label.height())
