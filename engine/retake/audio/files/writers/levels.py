"""The level of what is written: watching for clipping, and normalising."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np

from retake.audio.files.writers.target import Target
from retake.audio.loudness import TARGET_LUFS, integrated_loudness, normalised
from retake.audio.recording import Recording
from retake.audio.stream import Reader, with_channels
from retake.progress import Progress, stage

_MEASURING_SHARE = 0.5  # of the time that a normalised export takes
_USUAL_LOSS = {".mp3": 0.45, ".m4a": 0.1}  # decibels; knowing it spares a second encoding
_CLOSE_ENOUGH = 0.2  # decibels
_Write = Callable[[Reader, Target, Progress], None]


class OverFullScale(Exception):
    """Stops a write at the first block that would clip."""


def peak(blocks: Iterable[np.ndarray]) -> float:
    return max((float(np.abs(block).max(initial=0)) for block in blocks if block.dtype.kind == "f"), default=0)


def unclipped(blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    for block in blocks:
        if peak([block]) > 1:
            raise OverFullScale
        yield block


def scaled(read: Reader, like: Recording, channels: int, decibels: float = 0) -> Reader:
    """As floats with so many channels."""

    def floats(start: int, stop: int) -> np.ndarray:
        samples = with_channels(like.format.to_float(read(start, stop)), channels)
        return samples * 10 ** (decibels / 20) if decibels else samples

    return floats


def write_normalised(
    write: _Write, read: Reader, length: int, rate: int, target: Target, scratch: Path, progress: Progress
) -> None:
    """A codec takes a little loudness, so a lossy file is itself measured, and written again if it is off."""
    aim = TARGET_LUFS + _USUAL_LOSS.get(target.suffix, 0)
    for watch in (stage(progress, 0, 0.95), stage(progress, 0.95, 1)):
        louder = normalised(read, length, rate, stage(watch, 0, _MEASURING_SHARE), target.channel_mask, aim)
        write(louder, target, stage(watch, _MEASURING_SHARE, 1))
        if not target.lossy:
            return
        from retake.audio.files.writers.lossy import read_back

        miss = integrated_loudness(read_back(scratch, stage(watch, 1, 1)), target.rate) - TARGET_LUFS
        if abs(miss) < _CLOSE_ENOUGH:
            return
        aim -= miss
