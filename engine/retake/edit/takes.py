"""All the takes of one edit, best first."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from retake.align.sphinx import Sphinx
from retake.audio.signal import power
from retake.audio.time import to_samples
from retake.edit.borrow import borrow
from retake.edit.cut import cut, span_to_delete
from retake.edit.document import Document, Take
from retake.edit.generate import Setting, generate
from retake.edit.phrases import Phrases
from retake.edit.plan import Plan, plan_speech
from retake.edit.ranking import best_first
from retake.edit.room import listen_to_room
from retake.edit.speakers import Speaker, gather_speaker
from retake.errors import RetakeError
from retake.models.voice import Line, Voice

TAKES = 6
LONGEST_LINE = 100  # words
_LONG_LINE = 20  # words; beyond this, two takes are drawn
_TRUNCATED_RATIO = 300.0  # 25 dB
_LOUD_SHARE = 0.25


def _stops_dead(document: Document, start: int, end: int) -> bool:
    """Whether a plain cut would leave a neighbour at full voice against silence."""
    edge, around = to_samples(0.025, document.rate), to_samples(0.4, document.rate)
    if start < edge or end + edge > document.length:
        return False
    quiet, loud = sorted([power(document.read(start - edge, start)), power(document.read(end, end + edge))])
    return loud > _TRUNCATED_RATIO * quiet and loud > _LOUD_SHARE * power(document.read(start - around, end + around))


class Studio:
    """Makes takes for one recording, and remembers what it has heard of it."""

    def __init__(self, phrases: Phrases, voice_for: Callable[[Speaker], Voice]) -> None:
        self.phrases = phrases
        self._voice_for = voice_for
        self._sphinx = Sphinx()

    def takes(
        self,
        document: Document,
        replaced: range,
        new: Sequence[str],
        pauses: Collection[int],
        seed: int,
        others: bool,
    ) -> list[Take]:
        """`others` also asks for the kinds of take that never come first."""
        if len(new) > LONGEST_LINE:
            raise RetakeError(f"{len(new)} new words in one place are too many: add up to {LONGEST_LINE} at a time.")
        if not document.words:
            raise RetakeError("No speech is left to continue from: undo the deletion first.")
        if not new:
            return self._deletions(document, replaced, seed, others)
        setting = self._setting(document, plan_speech(document, replaced, new, pauses))
        generated = self._generate(setting, seed)
        if not others:
            return generated
        return generated + best_first(self._sphinx, document, replaced, borrow(self.phrases, setting, generated[0]))

    def _deletions(self, document: Document, deleted: range, seed: int, others: bool) -> list[Take]:
        plain = cut(document, deleted)
        start, end = span_to_delete(document, deleted)
        damaging = _stops_dead(document, start, end)
        if not (damaging or others):
            return [plain]
        plan = Plan(deleted, start, end, Line((), (), frozenset()), deleted.start)
        mended = self._generate(self._setting(document, plan), seed)[0]
        return [mended, plain] if damaging else [plain, mended]

    def _setting(self, document: Document, plan: Plan) -> Setting:
        word = document.words[plan.voice_of]
        place = document.source_time((word.start + word.end) // 2)
        return Setting(document, plan, gather_speaker(self.phrases, place), listen_to_room(self.phrases, place))

    def _generate(self, setting: Setting, seed: int) -> list[Take]:
        count = TAKES if len(setting.plan.line.words) <= _LONG_LINE else 2
        seeds = np.random.SeedSequence(seed % 2**64).generate_state(count).tolist()
        takes = generate(setting, self._voice_for(setting.speaker), seeds)
        return best_first(self._sphinx, setting.document, setting.plan.replaced, takes)
