"""Gathering one speaker's phrases from a recording that may hold several."""

from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from retake.audio.time import FRAME_RATE
from retake.progress import Progress, unwatched
from retake.takes.context.phrases import Phrase, Phrases
from retake.takes.context.timbre import Timbre
from retake.vocoder import world
from retake.vocoder.reference import Reference
from retake.vocoder.script import Speech

REFERENCE_FRAMES = 5000
_SEARCH_FACTOR = 2.5  # how much more than is wanted may be heard while looking
_SAME_PLACE = 0.9  # cosine between two phrases' channel weights
_SAME_VOICE = 1.2  # about where the two kinds of error meet on LibriSpeech dev-clean


@dataclass(frozen=True)
class Speaker:
    place: int  # a sample of the source at which they are speaking
    phrases: tuple[Phrase, ...]  # nearest to the edit first
    timbre: Timbre

    @cached_property
    def reference(self) -> Reference:
        return Reference.join([phrase.reference for phrase in self.phrases])

    @property
    def speech(self) -> Speech:
        return self.reference.speech

    def frames_at(self, samples: np.ndarray, rate: int) -> np.ndarray:
        """The frames nearest to these samples of the source, up to the first at which the speaker was not heard."""
        frames = np.full((len(samples), world.WIDTH), np.nan, np.float32)
        for phrase in self.phrases:
            own, index = phrase.speech.frames, np.round((samples - phrase.start) * FRAME_RATE / rate).astype(int)
            inside = (index >= -1) & (index <= len(own))  # rounding leaves a frame between two phrases
            if len(own):
                frames[inside] = own[index[inside].clip(0, len(own) - 1)]
        return frames[np.cumsum(np.isnan(frames[:, 0])) == 0]

    def with_phrase(self, phrase: Phrase) -> "Speaker":
        return Speaker(self.place, (*self.phrases, phrase), self.timbre + phrase.timbre)

    def said(self, phrase: Phrase) -> bool:
        return phrase in self.phrases or self.sounds_like(phrase.placement, phrase.timbre)

    def sounds_like(self, placement: np.ndarray, timbre: Timbre) -> bool:
        same_place = abs(self.phrases[0].placement @ placement) >= _SAME_PLACE
        return bool(same_place and self.timbre.distance(timbre) <= _SAME_VOICE)


def gather_speaker(
    phrases: Phrases, sample: int, frames: int = REFERENCE_FRAMES, progress: Progress = unwatched
) -> Speaker:
    """About `frames` of whoever speaks at `sample`. The cost does not grow with the recording."""
    nearest = (phrases.analysed(index) for index in phrases.outwards_from(phrases.index_at(sample)))
    first = next(nearest)
    speaker, own, heard, doubted = Speaker(sample, (first,), first.timbre), len(first.speech.frames), 0, []
    for phrase in nearest:
        progress(min(own / frames, 1))
        if speaker.said(phrase):
            speaker, own = speaker.with_phrase(phrase), own + len(phrase.speech.frames)
        else:
            doubted.append(phrase)
        heard += len(phrase.speech.frames)
        if own >= frames or heard >= _SEARCH_FACTOR * frames:
            break
    # The first phrases were judged against very little of the speaker.
    while more := [phrase for phrase in doubted if phrase not in speaker.phrases and speaker.said(phrase)]:
        speaker = reduce(Speaker.with_phrase, more, speaker)
    return speaker
