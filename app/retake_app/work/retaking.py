"""The commands that work on the words, or the edit, in focus."""

import itertools

from PySide6.QtCore import QObject

from retake.cleanup.pauses import cut_sound
from retake.document.choosing import choose_take, words_to_retake
from retake.document.patch import Edit
from retake.document.revert import revert
from retake_app.commands import Commands
from retake_app.work.focus import Focus
from retake_app.work.session import Session


class Retaking(QObject):
    def __init__(self, session: Session, focus: Focus, commands: Commands) -> None:
        super().__init__()
        self.session, self.focus = session, focus
        self._asked = itertools.count(1)
        commands.bind(
            "regenerate",
            lambda: self._say("Regenerating", focus.words, 1.0),
            lambda: session.may_change_audio and focus.words,
        )
        commands.bind("another take", self.another_take, self._can_retake)
        commands.bind("revert", self._revert, lambda: session.settled and self.edit)
        commands.bind("cut sound", self._cut_sound, self._has_sound_selected)
        commands.bind("previous edit", lambda: self._step(-1), lambda: session.document.edits)
        commands.bind("next edit", lambda: self._step(1), lambda: session.document.edits)

    @property
    def edit(self) -> Edit | None:
        return None if self.focus.edit is None else self.session.document.edits[self.focus.edit]

    def another_take(self, speed: float | None = None) -> None:
        if self.focus.edit is not None and self.edit:
            words = words_to_retake(self.session.document, self.focus.edit)
            self._say("Making a take", words, speed or self.edit.patch.speed)

    def choose(self, take: int) -> None:
        if (index := self.focus.edit) is not None and take >= 0:
            self.session.attempt("Choosing a take", lambda: choose_take(self.session.document, index, take), True)

    def _can_retake(self) -> bool:
        return self.session.may_change_audio and bool(self.edit and (self.edit.patch.words or self.edit.is_deletion))

    def _say(self, name: str, words: range, speed: float) -> None:
        session, document, voices = self.session, self.session.document, self.session.voices
        seed = next(self._asked) + 1000 * len(self.edit.patches if self.edit else ())  # new after reopening, too
        session.apply(name, lambda _: session.editor().say_again(document, words, seed, speed, voices), listen=True)

    def _revert(self) -> None:
        if (index := self.focus.edit) is not None:
            self.session.attempt("Reverting", lambda: revert(self.session.document, index))

    def _has_sound_selected(self) -> bool:
        return self.session.may_change_audio and not self.focus.words and self.focus.span[0] < self.focus.span[1]

    def _cut_sound(self) -> None:
        self.session.attempt("Cutting a sound", lambda: cut_sound(self.session.document, *self.focus.span))

    def _step(self, by: int) -> None:
        spans, index = self.session.document.patch_spans, self.focus.edit
        if index is None:
            index = sum(start < self.focus.span[0] for start, _ in spans) - (by > 0)
        self.focus.show_edit((index + by) % len(spans))
