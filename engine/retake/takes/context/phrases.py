"""The source recording, cut into phrases and analysed on demand."""

import functools
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from retake.align.words import Word
from retake.audio.recording import Recording
from retake.audio.signal import channel_weights, resample
from retake.audio.time import SPEECH_RATE, frames_to_samples, to_frames, to_samples
from retake.document.words import words_touching
from retake.takes.context.timbre import Timbre
from retake.vocoder import world
from retake.vocoder.high_band import HighBandFrames
from retake.vocoder.reference import Reference
from retake.vocoder.script import Script, Speech

_PAUSE_SECONDS = 0.2
_LONGEST_SECONDS = 7.0
_PAUSE_REACH_SECONDS = 0.6
_GLIMPSE_SECONDS = 2.4
_CACHED_PHRASES = 400


@dataclass(frozen=True, eq=False)
class Phrase:
    index: int
    start: int  # the sample of the source on which its first frame is centred
    reference: Reference
    placement: np.ndarray  # the speaker's weight on each channel
    high_band: HighBandFrames
    timbre: Timbre

    @property
    def speech(self) -> Speech:
        return self.reference.speech


def _split(words: Sequence[Word], rate: int) -> list[range]:
    """Unsure words are left out, as their phones would teach the wrong sounds."""
    pause, longest = (to_samples(seconds, rate) for seconds in (_PAUSE_SECONDS, _LONGEST_SECONDS))
    heard = [index for index, word in enumerate(words) if word.end > word.start]
    phrases: list[range] = []
    for index in [index for index in heard if not words[index].unsure] or heard:
        first, word = phrases[-1].start if phrases and phrases[-1].stop == index else None, words[index]
        if first is None or word.start - words[index - 1].end >= pause or word.end - words[first].start > longest:
            phrases.append(range(index, index + 1))
        else:
            phrases[-1] = range(first, index + 1)
    return phrases


class Phrases:
    """Only real speech is here, never an edit's, so the model is not fed its own output."""

    def __init__(self, recording: Recording, words: Sequence[Word], gaps: Sequence[tuple[int, int]] = ()) -> None:
        """`gaps` hold speech that has no words."""
        self.recording, self.words, self.gaps = recording, words, gaps
        self._ranges = _split(words, recording.rate)
        self.analysed = functools.lru_cache(_CACHED_PHRASES)(self._analyse)

    def are_of(self, recording: Recording, words: Sequence[Word], gaps: Sequence[tuple[int, int]]) -> bool:
        return (self.recording.digest, self.words, self.gaps) == (recording.digest, words, gaps)

    def index_at(self, sample: int) -> int:
        return max(bisect_right(self._ranges, sample, key=lambda r: self.words[r.start].start) - 1, 0)

    def middle_of(self, index: int) -> int:
        words = self._ranges[index]
        return (self.words[words[0]].start + self.words[words[-1]].end) // 2

    def outwards_from(self, index: int) -> Iterator[int]:
        yield index
        for distance in range(1, len(self._ranges)):
            yield from (i for i in (index - distance, index + distance) if 0 <= i < len(self._ranges))

    def pauses(self, start: int, stop: int) -> list[tuple[int, int]]:
        """The spans from `start` to `stop` in which nobody speaks. The first and the last may be empty."""
        start, stop = max(start, 0), min(stop, self.recording.length)
        spoken = [(word.start, word.end) for word in words_touching(self.words, start, stop)]
        spoken += [gap for gap in self.gaps if gap[0] < stop and gap[1] > start]
        edges = np.clip([start, *chain(*sorted(spoken)), stop], start, stop).tolist()
        return list(zip(edges[::2], edges[1::2], strict=True))

    def glimpse(self, sample: int) -> tuple[np.ndarray, Timbre]:
        """The placement and timbre of the speech around `sample`, for a fraction of the cost of its whole phrase."""
        phrase, rate = self._ranges[self.index_at(sample)], self.recording.rate
        words, length = self.words[phrase.start : phrase.stop], to_samples(_GLIMPSE_SECONDS, rate)
        start = max(min(sample - length // 2, words[-1].end - length), words[0].start)
        samples = self.recording.read(start, min(start + length, words[-1].end))
        placement = channel_weights(samples)
        frames = world.analyse(resample(samples @ placement, rate, SPEECH_RATE))
        return placement, Timbre.of(Speech(Script.of_words(words, start, len(frames), rate), frames))

    def _analyse(self, index: int) -> Phrase:
        words, rate = self.words[self._ranges[index].start : self._ranges[index].stop], self.recording.rate
        reach, opens, closes = to_samples(_PAUSE_REACH_SECONDS, rate), words[0].start, words[-1].end
        # A pause is shared with the phrase on its other side.
        lead = (opens - self.pauses(opens - reach, opens)[-1][0]) // 2
        trail = (self.pauses(closes, closes + reach)[0][1] - closes) // 2
        start = max(opens - frames_to_samples(to_frames(lead, rate), rate), 0)
        samples = self.recording.read(start, closes + trail)
        placement = channel_weights(self.recording.read(words[0].start, words[-1].end))
        mono = samples @ placement
        reference = Reference.hear(resample(mono, rate, SPEECH_RATE), words, start, rate)
        speech = reference.speech
        return Phrase(
            index, start, reference, placement, HighBandFrames.hear(mono, rate, speech.frames), Timbre.of(speech)
        )
