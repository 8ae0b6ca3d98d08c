"""The page on which a document is seen, heard and retyped."""

from bisect import bisect_right

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSplitter, QVBoxLayout, QWidget

from retake.audio.time import to_samples
from retake.errors import RetakeError
from retake_app import theme
from retake_app.player import Player
from retake_app.session import Session
from retake_app.timeline import Timeline, clock
from retake_app.transcript import Transcript

_PREVIEW_SECONDS = 1.5  # of context on each side
_TAKE_NAMES = {"generated": "generated", "borrowed": "borrowed from this recording", "cut": "plain cut"}
_RESTING_HINT = "Click a word, type over it, and press Enter."
_TYPING_HINT = "Enter renders your changes. Esc takes them back."


class EditorPage(QWidget):
    noted = Signal(str)

    def __init__(self, session: Session, player: Player) -> None:
        super().__init__()
        self._session, self._player = session, player
        self.position = 0
        self._submitted: str | None = None  # the text being rendered
        self._render_again = False
        self.timeline, self.transcript, self.takes = Timeline(), Transcript(), QComboBox()
        self._hint, self._clock = QLabel(_RESTING_HINT), QLabel()
        self._lay_out()

        session.opened.connect(self._start_afresh)
        session.changed.connect(self._show_document)
        session.rendered.connect(self.preview)
        session.worker.changed.connect(self._resume_rendering)
        player.moved.connect(self._follow)
        player.changed.connect(lambda: self.transcript.follow(None))
        self.timeline.clicked.connect(self._on_timeline_click)
        self.transcript.picked.connect(self._on_pick)
        self.transcript.submitted.connect(self.render_typing)
        self.transcript.play_requested.connect(self.toggle_playing)
        self.transcript.textChanged.connect(self._show_hint)
        self.takes.activated.connect(session.choose_take)
        space = QShortcut(QKeySequence(Qt.Key.Key_Space), self.timeline, self.toggle_playing)
        space.setContext(Qt.ShortcutContext.WidgetShortcut)

    def _lay_out(self) -> None:
        self._hint.setStyleSheet(f"color: {theme.FAINT}")
        self.takes.setAccessibleName("Takes")
        self.takes.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        bar = QHBoxLayout()
        bar.setContentsMargins(12, 4, 12, 4)
        bar.setSpacing(18)
        bar.addWidget(self._clock)
        bar.addWidget(self._hint, stretch=1)
        bar.addWidget(self.takes)
        lower = QWidget()
        column = QVBoxLayout(lower)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(bar)
        column.addWidget(self.transcript)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.timeline)
        splitter.addWidget(lower)
        splitter.setSizes([640, 320])
        page = QVBoxLayout(self)
        page.setContentsMargins(0, 0, 0, 0)
        page.addWidget(splitter)

    def render_typing(self) -> None:
        if self._session.busy:
            self._render_again = True
        elif self.transcript.retyped:
            self._submitted = self.transcript.toPlainText()
            self._session.retype(self._submitted)

    def say_again(self) -> None:
        if words := self.transcript.selected_words():
            self._submitted = self.transcript.toPlainText()
            self._session.retype(self._session.document.text, again=words)

    def undo(self) -> None:
        if not self.transcript.retyped:
            self._session.travel(-1)
        elif self.transcript.document().isUndoAvailable():
            self.transcript.undo()
        else:
            self.transcript.discard_typing()

    def redo(self) -> None:
        if self.transcript.document().isRedoAvailable():
            self.transcript.redo()
        elif not self.transcript.retyped:
            self._session.travel(1)

    def toggle_playing(self) -> None:
        length = self._session.document.length
        if self._player.playing:
            self._player.stop()
        else:
            self._play(self.position if length - self.position > self._session.document.rate // 4 else 0, length)

    def preview(self) -> None:
        """Play the last edit with its surroundings."""
        history = self._session.history
        if history and (span := history.step.revision.span):
            around = to_samples(_PREVIEW_SECONDS, self._session.document.rate)
            self._go_to(span[0])
            self._play(span[0] - around, span[1] + around)

    def _play(self, start: int, stop: int) -> None:
        try:
            self._player.play(self._session.document, start, stop)
        except RetakeError as error:
            self.noted.emit(str(error))

    def _start_afresh(self) -> None:
        self.position, self._submitted, self._render_again = 0, None, False

    def _show_document(self) -> None:
        assert self._session.history is not None
        step = self._session.history.step
        self._player.stop()
        self.timeline.show_document(step.revision.document)
        # What was typed while a render ran is newer than the document, and must not be lost.
        self.transcript.show_document(step.revision.document, keep_typing=self._submitted is not None)
        self._submitted = None
        self.takes.clear()
        for number, take in enumerate(step.takes, 1):
            if take.method:
                self.takes.addItem(f"Take {number} of {len(step.takes)}: {_TAKE_NAMES[take.method]}")
        self.takes.setCurrentIndex(step.chosen)
        self.takes.setVisible(self.takes.count() > 0)
        self._show_hint()
        self._go_to(min(self.position, step.revision.document.length))

    def _resume_rendering(self) -> None:
        self._show_hint()
        if not self._session.busy:
            again, self._render_again, self._submitted = self._render_again, False, None
            if again:
                self.render_typing()

    def _show_hint(self) -> None:
        self._hint.setText(_TYPING_HINT if self.transcript.retyped else _RESTING_HINT)
        self.takes.setEnabled(not self.transcript.retyped and not self._session.busy)

    def _go_to(self, sample: int, lead: float = 0.35) -> None:
        document = self._session.document
        self.position = sample
        self.timeline.go_to(sample, lead)
        self._clock.setText(f"{clock(sample / document.rate, 2)} / {clock(document.length / document.rate, 2)}")

    def _word_at(self, sample: int) -> int | None:
        words = self._session.document.words
        index = bisect_right(words, sample, key=lambda word: word.end)
        return index if index < len(words) and words[index].start <= sample else None

    def _follow(self, sample: int) -> None:
        self._go_to(sample, lead=0.05)
        self.transcript.follow(self._word_at(sample))

    def _seek(self, sample: int) -> None:
        self._go_to(sample)
        if self._player.playing:
            self._play(sample, self._session.document.length)

    def _on_timeline_click(self, sample: int, on_words: bool) -> None:
        if on_words and (word := self._word_at(sample)) is not None and not self.transcript.retyped:
            self.transcript.select_word(word)
            self.transcript.setFocus()
            self._on_pick()
        else:
            self.timeline.select(0, 0)
            self._seek(sample)

    def _on_pick(self) -> None:
        if picked := self.transcript.selected_words():
            words = self._session.document.words
            self.timeline.select(words[picked[0]].start, words[picked[-1]].end)
            self._seek(words[picked[0]].start)
