"""The public editor: a voice model that makes documents say new text."""

import logging
import math

from retake.backend import Backend
from retake.document.document import Document
from retake.errors import RetakeError
from retake.models.loaded import LoadedVoice
from retake.progress import unwatched
from retake.project.archive import LearntVoice
from retake.takes.context.speaker import Speaker
from retake.takes.maker import TakeMaker, TakeOptions
from retake.takes.revise import find_changes, revise
from retake.train.adapt import TooLittleSpeech


class Editor(Backend):
    """Its public members are the constructor and `retype`; what it inherits is the window's."""

    def retype(self, document: Document, text: str, *, seed: int = 0, adapt: float = 0) -> Document:
        """The document that says `text`. `adapt` is the seconds to spend learning each edited voice."""
        if not 0 <= adapt < math.inf:
            raise RetakeError(f"Cannot adapt for {adapt} seconds: give zero or more.")
        changes = find_changes(document, text)
        learnt: list[LearntVoice] = []
        too_brief: list[Speaker] = []

        def voice_for(speaker: Speaker) -> LoadedVoice:
            tried = any(speaker.phrases[0] in brief.phrases for brief in too_brief)
            if adapt and not tried and not self._learnt_for(document, speaker, learnt):
                heard = self.hear_speaker(document, speaker.place)
                try:
                    learnt.append(self.learn(heard, adapt, seed))
                except TooLittleSpeech as error:  # one brief voice must not cost an episode all its edits
                    too_brief.append(heard)
                    seconds = speaker.place / document.rate
                    logging.getLogger("retake").warning("%s Edits near %.0f s are made without.", error, seconds)
            return self._voice_for(document, speaker, learnt)

        maker = TakeMaker(self._around(document), voice_for)
        return revise(maker, document, text, changes, TakeOptions(seed), unwatched)
