"""A recording without its long silences.

The aligner normalises each window by its mean, so in a window of mostly silence it hears words in the noise.
"""

import numpy as np

from retake.align.words import Word, word_between
from retake.audio.recording import Recording
from retake.audio.signal import to_mono

_BLOCKS_A_SECOND = 10
_KEPT_BLOCKS = 7  # of silence on each side of any sound


class Squeezed:
    def __init__(self, recording: Recording) -> None:
        self.recording, self.rate = recording, recording.rate
        self._block = recording.rate // _BLOCKS_A_SECOND
        starts = np.arange(0, recording.length, self._block)
        self._levels = np.array([recording.read(at, at + self._block).std(axis=0).max() for at in starts.tolist()])
        floor, loud = np.quantile(self._levels, [0.05, 0.99])
        sounding = self._levels >= np.clip(2 * floor, 0.01 * loud, 0.1 * loud)
        near_sound = np.convolve(sounding, np.ones(2 * _KEPT_BLOCKS + 1))[_KEPT_BLOCKS:-_KEPT_BLOCKS] > 0
        self._starts = starts[near_sound]
        self.length = (len(self._starts) - 1) * self._block + min(recording.length - int(self._starts[-1]), self._block)

    def mono(self, start: int, stop: int) -> np.ndarray:
        blocks = self._starts[start // self._block : stop // self._block + 1]
        samples = np.concatenate([self.recording.read(at, at + self._block) for at in blocks])
        return to_mono(samples[start % self._block :][: stop - start])

    def source_time(self, sample: int) -> int:
        index = min(sample // self._block, len(self._starts) - 1)
        return int(self._starts[index]) + sample - index * self._block

    def in_source(self, word: Word) -> Word:
        starts = [self.source_time(at) for at in word.edges[:-1]]
        return word_between(word.text, word.phones, [*starts, self.source_time(word.end - 1) + 1])

    def share_within(self, words: list[Word]) -> float:
        """How much of the recording's sound lies in `words`, which are timed in the source."""
        middles = (np.arange(len(self._levels)) + 0.5) * self._block
        edges = [edge for word in words for edge in (word.start, word.end)]
        inside = np.searchsorted(edges, middles, side="right") % 2 == 1
        return float(self._levels[inside].sum() / max(self._levels.sum(), 1e-12))
