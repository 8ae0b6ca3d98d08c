"""Renaming a speaker, merging two, giving words to another, and looking for them again."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QSpinBox, QWidget

from retake.display.layout import lay_out
from retake.document.speakers import give_words, merge_speakers, rename_speaker, speakers_heard
from retake_app.background.diarising import diarise
from retake_app.commands import Commands
from retake_app.dialogs.asking import ask_name, form, present
from retake_app.look.icons import dot
from retake_app.look.theme import colours
from retake_app.look.widgets import label, literal, named, row
from retake_app.work.focus import Focus
from retake_app.work.session import Session
from retake_app.work.worker import Worker

_MOST_SPEAKERS = 12


class SpeakerMenu(QObject):
    """It works on the speaker at the caret. Each change is one undo step."""

    def __init__(self, parent: QWidget, session: Session, focus: Focus, commands: Commands, finisher: Worker) -> None:
        """A change waits for the `finisher`, whose search for speakers it would void."""
        super().__init__(parent)
        self._parent, self._session, self._focus = parent, session, focus
        self.menu = commands.menus["Speakers"]
        self._giving, self._merging = QMenu(parent), QMenu(parent)
        commands["give"].setMenu(self._giving)
        commands["merge"].setMenu(self._merging)
        self._giving.aboutToShow.connect(self._list_for_giving)
        self._merging.aboutToShow.connect(self._list_for_merging)

        def free() -> bool:
            return not finisher.title and not session.locked

        commands.bind("rename", self._rename, free)
        commands.bind("give", lambda: None, free)
        commands.bind("merge", lambda: None, lambda: free() and len(session.document.speakers) > 1)
        commands.bind("find speakers", self._ask_how_many, lambda: free() and session.settled)

    @property
    def _word(self) -> int:
        return min(self._focus.words.start, len(self._session.document.words) - 1)

    @property
    def _speaker(self) -> int:
        return self._session.document.words[self._word].speaker

    def _words_to_give(self) -> range:
        """The selection, or else the whole turn."""
        document, (start, end) = self._session.document, self._focus.span
        if start < end and self._focus.words:
            return self._focus.words
        turns = lay_out(document).turns
        at = bisect_right(turns, self._word, key=lambda turn: turn.words.start) - 1
        return turns[at].words if turns else range(len(document.words))

    def _list(self, menu: QMenu, without: set[int], choose: Callable[[int], object]) -> None:
        menu.clear()
        document = self._session.document
        for speaker in sorted(set(speakers_heard(document)) - without):
            action = menu.addAction(dot(colours().of_speaker(speaker)), literal(document.name_of(speaker)))
            action.triggered.connect(lambda _=False, speaker=speaker: choose(speaker))

    def _list_for_giving(self) -> None:
        session, words = self._session, self._words_to_give()

        def give(speaker: int) -> None:
            session.change("Changing the speaker", lambda document: give_words(document, words, speaker), slow=True)

        now = {word.speaker for word in session.document.words[words.start : words.stop]}
        self._list(self._giving, now if len(now) == 1 else set(), give)
        self._giving.addAction("A new speaker", lambda: give(max(len(session.document.speakers), 1)))

    def _list_for_merging(self) -> None:
        speaker = self._speaker

        def merge(into: int) -> None:
            self._session.change(
                "Merging speakers", lambda document: merge_speakers(document, speaker, into), slow=True
            )

        self._list(self._merging, {speaker}, merge)
        if self._merging.isEmpty():
            self._merging.addAction("No one else speaks").setEnabled(False)

    def _rename(self) -> None:
        session, speaker = self._session, self._speaker

        def rename(name: str) -> None:
            session.change("Renaming a speaker", lambda document: rename_speaker(document, speaker, name))

        ask_name(self._parent, "Rename speaker", "Who is speaking?", session.document.name_of(speaker), rename)

    def _ask_how_many(self) -> None:
        count = named(QSpinBox(minimum=0, maximum=_MOST_SPEAKERS), "Number of speakers")
        count.setSpecialValueText("Not sure")
        count.setValue(len(speakers_heard(self._session.document)))
        note = label("This replaces the names and turns that you have set. Undo brings them back.", "faint")
        question = row(label("How many people speak?", "heading"), None, count)
        dialog, _ = form(self._parent, "Find the speakers", "Find them", question, note)
        dialog.accepted.connect(lambda: self._find(count.value() or None))
        present(dialog)

    def _find(self, count: int | None) -> None:
        document = replace(self._session.document, diarised=False)
        self._session.apply("Finding the speakers", lambda progress: diarise(document, count, progress)(document))
