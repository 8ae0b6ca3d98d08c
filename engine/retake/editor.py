"""The public editor: a voice model that makes documents say new text."""

import logging
import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from retake.backend import Backend
from retake.document.delivery import UNDIRECTED, Delivery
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
        learnt: dict[str, list[LearntVoice]] = defaultdict(list)  # for each track, on its own clock
        too_brief: list[Speaker] = []

        def voice_for(view: Document, speaker: Speaker) -> LoadedVoice:
            known, tried = learnt[view.recording.key], any(speaker.phrases[0] in brief.phrases for brief in too_brief)
            if adapt and not tried and not self._learnt_for(view, speaker, known):
                heard = self.hear_speaker(view, speaker.place)
                try:
                    known.append(self.learn(heard, adapt, seed))
                except TooLittleSpeech as error:  # one brief voice must not cost an episode all its edits
                    too_brief.append(heard)
                    seconds = speaker.place / view.rate
                    logging.getLogger("retake").warning("%s Edits near %.0f s are made without.", error, seconds)
            return self._voice_for(view, speaker, known)

        def maker_for(view: Document) -> TakeMaker:
            return TakeMaker(self._around(view), partial(voice_for, view))

        return revise(maker_for, document, text, changes, TakeOptions(seed), unwatched)

    def say_again(
        self,
        document: Document,
        words: range,
        seed: int,
        delivery: Delivery | float = UNDIRECTED,
        learnt: Sequence[LearntVoice] = (),
        *,
        speed: float | None = None,
    ) -> Document:
        """Programs written for a release give a speed in place of the delivery."""
        asked = delivery if speed is None else speed
        return super().say_again(
            document, words, seed, asked if isinstance(asked, Delivery) else Delivery(asked), learnt
        )
