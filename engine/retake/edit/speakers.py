"""Gathering one speaker's phrases from a recording that may hold several."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from retake.edit.phrases import Phrase, Phrases
from retake.models import world
from retake.models.reference import Reference
from retake.models.script import Speech
from retake.text.phones import PHONES

REFERENCE_FRAMES = 5000
_SEARCH_FACTOR = 2.5  # how much more than is wanted may be heard while looking
_SAME_PLACE = 0.9  # cosine between two phrases' channel weights
_SAME_VOICE = 1.2  # about where the two kinds of error meet on LibriSpeech dev-clean
_TIMBRE = slice(1, 32)


def voice_distance(first: Speech, second: Speech) -> float:
    """How far two stretches differ when they say the same phones. One speaker is usually under 1."""
    (counts, timbre, pitch), (other_counts, other_timbre, other_pitch) = _summary(first), _summary(second)
    weights = np.minimum(np.minimum(counts, other_counts), 12.0)
    if weights.sum() == 0 or np.isnan(pitch - other_pitch):
        return 0.0
    offset = weights @ (timbre - other_timbre) / weights.sum()
    # Few shared frames make a noisy offset, which must not pass for another voice.
    timbre_gap = np.mean(offset**2) / (0.05 + 3.0 / weights.sum())
    return float(np.sqrt(timbre_gap + ((pitch - other_pitch) / 0.5) ** 2))


def _summary(speech: Speech) -> tuple[np.ndarray, np.ndarray, float]:
    """Each phone's frame count and mean timbre, and the median pitch."""
    phone = speech.script.frame_phones
    membership = (phone == np.arange(1, len(PHONES))[:, None]).astype(np.float32)
    counts = membership.sum(axis=1)
    timbre = speech.frames[:, _TIMBRE] * np.sqrt(np.arange(_TIMBRE.start, _TIMBRE.stop))
    pitch = speech.frames[(phone > 0) & world.is_voiced(speech.frames), world.PITCH]
    return (
        counts,
        membership @ timbre / np.maximum(counts, 1)[:, None],
        np.median(pitch) if len(pitch) else np.nan,
    )


@dataclass(frozen=True)
class Speaker:
    place: int  # a sample of the source at which they are speaking
    phrases: Sequence[Phrase]  # nearest to the edit first
    speech: Speech  # all of them, joined

    @classmethod
    def of(cls, place: int, phrases: Sequence[Phrase]) -> "Speaker":
        return cls(place, phrases, Speech.join([phrase.speech for phrase in phrases]))

    @property
    def reference(self) -> Reference:
        return Reference(self.speech, np.concatenate([phrase.reference.excitation for phrase in self.phrases]))

    def said(self, phrase: Phrase) -> bool:
        if any(phrase is own for own in self.phrases):
            return True
        same_place = abs(self.phrases[0].placement @ phrase.placement) >= _SAME_PLACE
        return bool(same_place and voice_distance(self.speech, phrase.speech) <= _SAME_VOICE)


def gather_speaker(phrases: Phrases, sample: int, frames: int = REFERENCE_FRAMES) -> Speaker:
    """About `frames` of whoever speaks at `sample`. The cost does not grow with the recording."""
    nearest = (phrases.analysed(index) for index in phrases.outwards_from(phrases.index_at(sample)))
    speaker = Speaker.of(sample, [next(nearest)])
    heard, doubted = 0, []
    for phrase in nearest:
        if speaker.said(phrase):
            speaker = Speaker.of(sample, [*speaker.phrases, phrase])
        else:
            doubted.append(phrase)
        heard += len(phrase.speech.frames)
        if len(speaker.speech.frames) >= frames or heard >= _SEARCH_FACTOR * frames:
            break
    # The first phrases were judged against very little of the speaker.
    return Speaker.of(sample, [*speaker.phrases, *filter(speaker.said, doubted)])
