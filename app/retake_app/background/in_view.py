"""The part of the recording that the user last looked at, in the text or on the timeline."""

from PySide6.QtCore import QObject, QPoint, Signal

from retake_app.timeline.plot import Plot
from retake_app.transcript.page import TextPage


class InView(QObject):
    moved = Signal(object)  # a sample of the source

    def __init__(self, page: TextPage, plot: Plot) -> None:
        super().__init__(page)
        self._page, self._plot, self._start = page, plot, 0.0
        page.verticalScrollBar().valueChanged.connect(self._follow_text)
        plot.view_changed.connect(self._follow_time)

    def _follow_text(self) -> None:
        if (shown := self._page.mirror.shown) and not self._page.mirror.busy:
            document, top = shown.draft.document, self._page.cursorForPosition(QPoint(0, 0)).position()
            offset = shown.draft.to_document(shown.offset(top))
            word = min(document.typed.words_between(offset, offset).start, len(document.words) - 1)
            self.moved.emit(document.source_time(document.words[word].start))

    def _follow_time(self) -> None:
        if (document := self._plot.document) and self._plot.view[0] != self._start:
            self._start = self._plot.view[0]
            self.moved.emit(document.source_time(round(self._start * document.rate)))
