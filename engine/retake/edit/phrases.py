"""The source recording, cut into phrases and analysed on demand."""

import functools
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from retake.align.words import Word
from retake.audio.recording import Recording
from retake.audio.signal import channel_weights, resample
from retake.audio.time import SPEECH_RATE, frames_to_samples, to_frames, to_samples
from retake.edit.treble import measure_treble
from retake.models.reference import Reference
from retake.models.script import Speech

_PAUSE_SECONDS = 0.2
_LONGEST_SECONDS = 7.0
_KEPT_PAUSE_SECONDS = 0.3
_CACHED_PHRASES = 400


@dataclass(frozen=True, eq=False)
class Phrase:
    reference: Reference
    placement: np.ndarray  # the speaker's weight on each channel
    treble: np.ndarray  # (frames, bands): log power above the voice model's range

    @property
    def speech(self) -> Speech:
        return self.reference.speech


def _split(words: Sequence[Word], rate: int) -> list[range]:
    phrases, first = [], 0
    for index in range(1, len(words)):
        paused = words[index].start - words[index - 1].end >= to_samples(_PAUSE_SECONDS, rate)
        if paused or words[index].end - words[first].start > to_samples(_LONGEST_SECONDS, rate):
            phrases.append(range(first, index))
            first = index
    return [*phrases, range(first, len(words))]


class Phrases:
    """Only real speech is here, never an edit's, so the model is not fed its own output."""

    def __init__(self, recording: Recording, words: Sequence[Word]) -> None:
        self.recording, self.words = recording, words
        self._ranges = _split(words, recording.rate)
        self.analysed = functools.lru_cache(_CACHED_PHRASES)(self._analyse)

    def index_at(self, sample: int) -> int:
        return max(bisect_right(self._ranges, sample, key=lambda r: self.words[r.start].start) - 1, 0)

    def outwards_from(self, index: int) -> Iterator[int]:
        yield index
        for distance in range(1, len(self._ranges)):
            yield from (i for i in (index - distance, index + distance) if 0 <= i < len(self._ranges))

    def _analyse(self, index: int) -> Phrase:
        first, stop = self._ranges[index].start, self._ranges[index].stop
        words, rate = self.words[first:stop], self.recording.rate
        kept = to_samples(_KEPT_PAUSE_SECONDS, rate)
        earliest = (self.words[first - 1].end + words[0].start) // 2 if first else 0
        latest = (words[-1].end + self.words[stop].start) // 2 if stop < len(self.words) else self.recording.length
        lead = to_frames(min(words[0].start - earliest, kept), rate)
        start = max(words[0].start - frames_to_samples(lead, rate), 0)
        samples = self.recording.read(start, min(words[-1].end + kept, latest))
        placement = channel_weights(self.recording.read(words[0].start, words[-1].end))
        mono = samples @ placement
        reference = Reference.hear(resample(mono, rate, SPEECH_RATE), words, start, rate)
        return Phrase(reference, placement, measure_treble(mono, rate, len(reference.speech.frames)))
