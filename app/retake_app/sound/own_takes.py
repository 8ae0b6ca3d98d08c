"""Takes that the user says: into the microphone, or in a file."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from retake.audio.files.decode import AUDIO_SUFFIXES
from retake.display.summary import shortened
from retake.document.choosing import words_to_retake
from retake.document.document import Document
from retake.progress import Progress
from retake_app.commands import Commands
from retake_app.dialogs.asking import choose_file, file_kinds
from retake_app.dialogs.recording import ask_to_say
from retake_app.preferences import Preferences
from retake_app.sound.player import Player
from retake_app.work.retaking import Retaking

_CONTEXT_WORDS = 7


class OwnTakes(QObject):
    def __init__(
        self, parent: QWidget, retaking: Retaking, player: Player, preferences: Preferences, commands: Commands
    ) -> None:
        super().__init__(parent)
        self._parent, self._retaking, self._player, self._preferences = parent, retaking, player, preferences
        commands.bind("record take", self._record, lambda: retaking.may_say and self._words())
        commands.bind("take from file", self._choose, lambda: retaking.may_say and self._words())

    def _words(self) -> range:
        """The selection, or else the edit or the word at the caret."""
        focus = self._retaking.focus
        if focus.edit is None or focus.span[0] < focus.span[1]:
            return focus.words
        return words_to_retake(self._retaking.session.document, focus.edit)

    def _record(self) -> None:
        words, typed = self._words(), self._retaking.session.document.typed
        before = range(max(words.start - _CONTEXT_WORDS, 0), words.start)
        after = range(words.stop, min(words.stop + _CONTEXT_WORDS, len(typed.spoken)))
        wording = shortened(typed.quote(before)), shortened(typed.quote(words), 120), shortened(typed.quote(after))
        self._player.stop()

        def said(samples: np.ndarray, rate: int) -> None:
            self._splice((samples, rate))

        ask_to_say(self._parent, wording, self._preferences.choices.microphone, self._player.worker, said)

    def _choose(self) -> None:
        folder = self._retaking.session.document.recording.path.parent
        choose_file(self._parent, "Take from a file", folder, file_kinds("Recordings", AUDIO_SUFFIXES), self._splice)

    def _splice(self, source: Path | tuple[np.ndarray, int]) -> None:
        """From a file, or from samples and their rate. The words are looked up now, as text may have come in since."""
        session, document, words = self._retaking.session, self._retaking.session.document, self._words()

        def work(_progress: Progress) -> Document:
            from retake.takes.recorded import Recorded  # brings Praat and WORLD

            recorded = Recorded.from_file(source) if isinstance(source, Path) else Recorded(*source)
            return session.editor().use_recording(document, words, recorded)

        session.apply("Fitting your take", work, listen=True)
