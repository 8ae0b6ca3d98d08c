"""The commands that work on the words, or the edit, in focus."""

import itertools

from PySide6.QtCore import QObject

from retake.cleanup.pauses import cut_sound
from retake.cleanup.removal import without
from retake.cleanup.unwritten import find_unwritten_fillers
from retake.document.choosing import choose_take, words_to_retake
from retake.document.delivery import UNDIRECTED, Delivery
from retake.document.document import Document
from retake.document.patch import Edit
from retake.document.revert import revert
from retake.progress import Progress
from retake_app.commands import Commands
from retake_app.work.focus import Focus
from retake_app.work.session import Session
from retake_app.work.unplaced import awaited_near


class Retaking(QObject):
    def __init__(self, session: Session, focus: Focus, commands: Commands) -> None:
        super().__init__()
        self.session, self.focus = session, focus
        self._asked = itertools.count(1)
        commands.bind(
            "regenerate",
            lambda: self._say("Regenerating", focus.words, UNDIRECTED),
            lambda: self.may_say and focus.words,
        )
        commands.bind("another take", self.another_take, self._can_retake)
        commands.bind("revert", self._revert, lambda: session.settled and self.edit)
        commands.bind("cut sound", self._cut_sound, self._has_sound_selected)
        commands.bind("previous edit", lambda: self._step(-1), lambda: session.document.edits)
        commands.bind("next edit", lambda: self._step(1), lambda: session.document.edits)

    @property
    def edit(self) -> Edit | None:
        return None if self.focus.edit is None else self.session.document.edits[self.focus.edit]

    @property
    def may_say(self) -> bool:
        """Whether the audio in focus can be changed now."""
        session = self.session
        return (
            session.may_change_audio and awaited_near(session.document, self.focus.words, session.transcribing) is None
        )

    def another_take(self, delivery: Delivery | None = None) -> None:
        if self.focus.edit is not None and self.edit:
            words = words_to_retake(self.session.document, self.focus.edit)
            self._say("Making a take", words, delivery or self.edit.patch.delivery)

    def choose(self, take: int) -> None:
        if (index := self.focus.edit) is not None and take >= 0:
            self.session.attempt("Choosing a take", lambda: choose_take(self.session.document, index, take), True)

    def _can_retake(self) -> bool:
        return self.session.may_change_audio and bool(self.edit and (self.edit.patch.words or self.edit.is_deletion))

    def _say(self, name: str, words: range, delivery: Delivery) -> None:
        session, document, voices = self.session, self.session.document, self.session.voices
        seed = next(self._asked) + 1000 * len(self.edit.patches if self.edit else ())  # new after reopening, too
        session.apply(name, lambda _: session.editor().say_again(document, words, seed, delivery, voices), listen=True)

    def _revert(self) -> None:
        if (index := self.focus.edit) is not None:
            self.session.attempt("Reverting", lambda: revert(self.session.document, index))

    def _has_sound_selected(self) -> bool:
        return self.may_say and not self.focus.words and self.focus.span[0] < self.focus.span[1]

    def _cut_sound(self) -> None:
        session, document, (start, end) = self.session, self.session.document, self.focus.span

        def without_filler(progress: Progress) -> Document:
            """Unlike a plain cut, this moves the words that lie over it."""
            found = [
                each for each in find_unwritten_fillers(document, progress) if each.start < end and start < each.end
            ]
            return without(document, found).document if found else cut_sound(document, start, end)

        if (document.source_time(start), document.source_time(end)) in session.unwritten:
            session.apply("Removing a filler", without_filler)
        else:
            session.attempt("Cutting a sound", lambda: cut_sound(document, start, end))

    def _step(self, by: int) -> None:
        spans, index = self.session.document.patch_spans, self.focus.edit
        if index is None:
            index = sum(start < self.focus.span[0] for start, _ in spans) - (by > 0)
        self.focus.show_edit((index + by) % len(spans))
