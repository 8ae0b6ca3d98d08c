"""A stretch of a recording without its long silences, which would take time and tell the aligner nothing."""

import numpy as np

from retake.audio.recording import Recording
from retake.audio.signal import mix_down, resample
from retake.audio.time import SPEECH_RATE

_BLOCKS_A_SECOND = 10
_KEPT_BLOCKS = 7  # of silence on each side of any sound
_BLOCKS_A_READ = 100


def _levels(recording: Recording, start: int, stop: int, block: int) -> np.ndarray:
    levels = []
    for at in range(start, stop, block * _BLOCKS_A_READ):
        channels = recording.read(at, min(at + block * _BLOCKS_A_READ, stop)).T
        channels = np.pad(np.ascontiguousarray(channels), ((0, 0), (0, -channels.shape[1] % block)), "edge")
        levels.append(channels.reshape(len(channels), -1, block).std(axis=2).max(axis=0))
        recording.release()
    return np.concatenate(levels)


class Squeezed:
    """Its times are samples at the recording's rate, counted over what is kept."""

    def __init__(self, recording: Recording, start: int, stop: int) -> None:
        self.recording, self.rate = recording, recording.rate
        self._block = recording.rate // _BLOCKS_A_SECOND
        levels = _levels(recording, start, stop, self._block)
        floor, loud = np.quantile(levels, [0.05, 0.99])
        sounding = levels >= np.clip(2 * floor, 0.01 * loud, 0.1 * loud)
        near_sound = np.convolve(sounding, np.ones(2 * _KEPT_BLOCKS + 1))[_KEPT_BLOCKS:-_KEPT_BLOCKS] > 0
        self._starts = np.arange(start, stop, self._block)[near_sound]
        self.length = (len(self._starts) - 1) * self._block + min(stop - int(self._starts[-1]), self._block)

    def speech(self, *spans: tuple[int, int]) -> np.ndarray:
        """The spans, joined, in mono at SPEECH_RATE."""
        parts = []
        for start, stop in spans:
            blocks = self._starts[start // self._block : stop // self._block + 1].tolist()
            samples = np.concatenate([self.recording.read(at, at + self._block) for at in blocks])
            parts.append(samples[start % self._block :][: stop - start])
        self.recording.release()
        return resample(mix_down(np.concatenate(parts)).astype(np.float32), self.rate, SPEECH_RATE)

    def source_time(self, sample: int) -> int:
        index = min(sample // self._block, len(self._starts) - 1)
        return int(self._starts[index]) + sample - index * self._block

    def in_source(self, edges: list[int]) -> list[int]:
        """The edges of something heard. Its end stays before a silence that was left out there."""
        return [*map(self.source_time, edges[:-1]), self.source_time(edges[-1] - 1) + 1]
