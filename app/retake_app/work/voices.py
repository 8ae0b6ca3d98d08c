"""The voice model: loading the chosen one behind the window, and learning speakers."""

import functools
import gc
from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

import retake
from retake.edit.project import LearntVoice
from retake_app.preferences import Preferences
from retake_app.work.session import Session
from retake_app.work.worker import Task, Worker

if TYPE_CHECKING:
    from retake.edit.speakers import Speaker

LEARNING_SECONDS = 60.0


@functools.lru_cache(maxsize=1)
def _load(model: str, device: str) -> "retake.Editor":
    editor = retake.Editor(model or None, device=device)
    gc.freeze()  # or each full collection would stop the window while it walked all of torch
    return editor


def chosen_editor(preferences: Preferences) -> Callable[[], "retake.Editor"]:
    return lambda: _load(preferences.choices.model, preferences.choices.device)


class Voices(QObject):
    noted = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.worker = session, Worker()
        session.opened.connect(self.worker.cancel)
        session.opened.connect(self.warm_up)

    def warm_up(self) -> None:
        """Load the model now, so that the first edit need not wait, and a model that cannot load is heard of."""
        project = self._session.project if self._session.history else None

        def work(_progress: object) -> bool:
            editor = self._session.editor()
            if project:
                editor.warm_up(project.document, 0)
            return not project or all(map(editor.suits, project.voices))

        def done(all_suit: bool) -> None:
            if not all_suit:
                self.noted.emit("This project's voice was learnt on another model: choose Learn this voice again.")

        self._session.worker.start(Task("", work, done))

    def learn(self, sample: int) -> None:
        """Learn whoever speaks at this sample of the output. Editing goes on meanwhile."""
        session, document = self._session, self._session.document

        def listen(_progress: object) -> tuple["retake.Editor", "Speaker"]:
            editor = session.editor()
            return editor, editor.hear_speaker(document, document.source_time(sample))

        def learn(heard: tuple["retake.Editor", "Speaker"]) -> None:
            editor, speaker = heard
            self.worker.start(
                Task("Learning the voice", lambda on: editor.learn(speaker, LEARNING_SECONDS, 0, on), keep)
            )

        def keep(voice: LearntVoice) -> None:
            session.set_voices((*(other for other in session.voices if other.place != voice.place), voice))
            self.noted.emit("Voice learnt. New takes for this speaker will use it.")

        session.worker.start(Task("Listening", listen, learn))
