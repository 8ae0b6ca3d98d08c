"""Bringing audio to the loudness that podcasts are published at."""

from collections.abc import Iterable

import numpy as np

from retake.audio.joins import limit_peaks
from retake.audio.layout import loudness_weights
from retake.audio.stream import Reader, blocks_of, filtered
from retake.errors import RetakeError
from retake.progress import Progress, stage

TARGET_LUFS = -16.0
_CEILING = 10 ** (-1.5 / 20)  # leaves room for peaks between samples
_SILENT_LUFS = -70.0
_CLOSE_ENOUGH = 0.1  # decibels
_MOST_PASSES = 5


def integrated_loudness(blocks: Iterable[np.ndarray], rate: int, channel_mask: int = 0) -> float:
    """In LUFS, by ITU-R BS.1770."""
    loudness = _SILENT_LUFS
    weighted = (block * np.sqrt(loudness_weights(block.shape[1], channel_mask)) for block in blocks)
    for frame in filtered(weighted, rate, "ebur128", "metadata=1"):
        loudness = float(frame.metadata.get("lavfi.r128.I", loudness))
    return loudness


def _amplified(read: Reader, rate: int, decibels: float) -> Reader:
    margin = rate // 20  # more than the limiter looks around, so that blocks meet without a step

    def louder(start: int, stop: int) -> np.ndarray:
        first = max(start - margin, 0)
        limited = limit_peaks(read(first, stop + margin) * 10 ** (decibels / 20), _CEILING, rate)
        return limited[start - first : stop - first]

    return louder


def normalised(
    read: Reader, length: int, rate: int, progress: Progress, channel_mask: int = 0, target: float = TARGET_LUFS
) -> Reader:
    """Reads the same audio at `target` LUFS. Limiting the peaks takes some loudness, so the gain is found in passes."""
    gain, current = 0.0, read
    for done in range(_MOST_PASSES):
        watch = stage(progress, 1 - 0.5**done, 1 - 0.5 ** (done + 1))
        loudness = integrated_loudness(blocks_of(current, 0, length, progress=watch), rate, channel_mask)
        if loudness <= _SILENT_LUFS:
            raise RetakeError("The audio is too quiet or too short to measure: export it without normalising.")
        if done and abs(target - loudness) < _CLOSE_ENOUGH:
            break
        gain += target - loudness
        current = _amplified(read, rate, gain)
    return current
