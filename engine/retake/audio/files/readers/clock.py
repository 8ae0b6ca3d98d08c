"""Keeping decoded samples to the file's clock, so that they stay in step with its picture and its other tracks."""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from retake.audio.formats import Block
from retake.audio.time import to_samples

Stamped = tuple[float | None, Block]
"""A block, after the time in seconds at which the file says that it starts."""

_LEAST_GAP = 0.015  # seconds: less than a packet of AAC or Opus, and more than any container's rounding
_MOST_DRIFT = 0.1  # a slow clock is put right seldom, since each silence interrupts the speech
_RESET = (-1.0, 3600.0)  # a jump beyond these is a new clock, as where two files were joined
_LOOK_AHEAD = 50  # blocks. Live recorders' stamps jitter; after a real gap, all that follow are late
_BLOCK = 1 << 18


def _lateness(stamped: Iterable[Stamped]) -> Iterator[tuple[float, Block]]:
    """How much later each block is stamped than the samples before it would have it."""
    elapsed = late = 0.0
    for time, block in stamped:
        late = late if time is None else time - elapsed
        yield late, block
        elapsed += len(block.samples) / block.rate


def _silence(like: Block, length: int) -> Iterator[Block]:
    for at in range(0, length, _BLOCK):
        yield like._replace(samples=np.zeros((min(_BLOCK, length - at), like.samples.shape[1]), like.samples.dtype))


def on_the_clock(stamped: Iterable[Stamped], gaps: list[tuple[float, float]], fill: bool = True) -> Iterator[Block]:
    """Adds to `gaps` each start and length of missing sound, and may `fill` it with silence. No sample is dropped."""
    coming = _lateness(stamped)
    ahead = deque(islice(coming, _LOOK_AHEAD))
    length, settled, before = 0, 0.0, 0.0
    while ahead:
        late, block = ahead[0]
        least = _LEAST_GAP if late - before > _LEAST_GAP else _MOST_DRIFT
        if not _RESET[0] < late - settled <= least:
            soonest, latest = min(each for each, _ in ahead), max(each for each, _ in ahead)
            if latest - settled < _RESET[0] or soonest - settled > _RESET[1]:
                settled = soonest
            elif soonest - settled > least:
                count = to_samples(soonest - settled, block.rate)
                gaps.append((length / block.rate, count / block.rate))
                yield from _silence(block, count if fill else 0)
                length, settled = length + count, settled + count / block.rate
        yield block
        length, before = length + len(block.samples), late
        ahead.popleft()
        ahead.extend(islice(coming, 1))
