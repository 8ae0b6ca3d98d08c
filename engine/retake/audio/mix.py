"""Several tracks as one recording. Its clock is the first track's, and its samples are summed as they are read."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, cast

import numpy as np

from retake.audio.chapters import Chapter
from retake.audio.recording import Recording
from retake.audio.signal import resample
from retake.audio.stream import Reader
from retake.errors import RetakeError

MOST_TRACKS = 8
_FILTER_SECONDS = 0.03  # the reach of the resampler's filter, at the lowest rate


class Part(NamedTuple):
    """One track of a mix, at its own rate."""

    source: Recording
    offset: int  # where its first sample lies in `placed`
    placed: Recording  # with silence at either end, so that it lasts as long as the mix


@dataclass(frozen=True, eq=False)
class Computed:
    """Stands in for an array of samples, of which slices are made on demand."""

    compute: Reader
    shape: tuple[int, int]
    dtype: np.dtype[Any]
    base: np.ndarray | None = None
    parts: tuple[Part, ...] = ()

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, index: slice) -> np.ndarray:
        start, stop, _ = index.indices(len(self))
        return self.compute(start, stop) if start < stop else np.zeros((0, self.shape[1]), self.dtype)


class _Mix(Recording):
    def release(self) -> None:
        for part in getattr(self.samples, "parts", ()):
            part.source.release()


def at_rate(sample: int, rate: int, new_rate: int) -> int:
    """`to_samples`' rounding, in whole numbers."""
    return (2 * sample * new_rate + rate) // (2 * rate)


def read_padded(read: Reader, start: int, stop: int) -> np.ndarray:
    """With silence where there are no samples."""
    samples, before = read(max(start, 0), max(stop, 0)), min(max(-start, 0), stop - start)
    return (
        samples
        if len(samples) == stop - start
        else np.pad(samples, ((before, stop - start - before - len(samples)), (0, 0)))
    )


def read_at_rate(read: Reader, rate: int, new_rate: int, start: int, stop: int) -> np.ndarray:
    """A span of floats at another rate. Spans that are read apart join up, as each starts where the two grids meet."""
    if rate == new_rate:
        return read_padded(read, start, stop)
    meetings = math.gcd(rate, new_rate)  # in a second
    step, new_step, margin = rate // meetings, new_rate // meetings, math.ceil(_FILTER_SECONDS * meetings)
    first, last = start // new_step - margin, stop // new_step + 1 + margin
    return resample(read_padded(read, first * step, last * step), rate, new_rate)[start - first * new_step :][
        : stop - start
    ]


def summed(tracks: Sequence[tuple[Reader, int, float]], like: Recording, start: int, stop: int) -> np.ndarray:
    """Floats at `like`'s rate and channels, from each track's reader, rate and gain. Mono goes to every channel."""
    total = np.zeros((stop - start, like.channels))
    for read, rate, gain in tracks:
        samples = read_at_rate(read, rate, like.rate, start, stop)
        total[:, : None if samples.shape[1] == 1 else samples.shape[1]] += samples if gain == 1 else samples * gain
    return total


def _placed(source: Recording, offset: int, length: int) -> Part:
    def padded(start: int, stop: int) -> np.ndarray:
        return read_padded(lambda first, last: source.samples[first:last], start - offset, stop - offset)

    if (offset, length) == (0, source.length):
        return Part(source, 0, source)
    samples = cast(np.ndarray, Computed(padded, (length, source.channels), source.samples.dtype, source.samples))
    return Part(source, offset, replace(source, samples=samples, digest=f"{source.digest}+{offset}:{length}"))


def mix(recordings: Sequence[Recording], offsets: Sequence[int] = ()) -> Recording:
    """`offsets` say how late each starts, in samples of the first. The mix begins with the earliest."""
    if not 0 < len(recordings) <= MOST_TRACKS:
        raise RetakeError(f"There are {len(recordings)} tracks: give 1 to {MOST_TRACKS}.")
    if len(recordings) == 1:
        return recordings[0]
    rate, late = recordings[0].rate, [offset - min(offsets) for offset in offsets] or [0] * len(recordings)
    starts = [(each, at_rate(offset, rate, each.rate)) for each, offset in zip(recordings, late, strict=True)]
    length = max(-(-(start + each.length) * rate // each.rate) for each, start in starts)
    parts = tuple(_placed(each, start, at_rate(length, rate, each.rate)) for each, start in starts)
    deepest = max((each.format for each in recordings), key=lambda it: (it.dtype.startswith("float"), it.bits))

    def compute(start: int, stop: int) -> np.ndarray:
        return deepest.from_float(summed([(p.placed.read, p.placed.rate, 1) for p in parts], mixed, start, stop))

    widest = max(recordings, key=lambda each: each.channels)
    samples = Computed(compute, (length, widest.channels), np.dtype(deepest.dtype), parts=parts)
    source, offset, _ = next((part for part in parts if part.source.chapters), parts[0])
    own = {
        "samples": samples,
        "format": deepest,
        "digest": hashlib.sha256(" ".join(part.placed.key for part in parts).encode()).hexdigest(),
        "silent": all(each.silent for each in recordings),
        "notes": tuple(dict.fromkeys(note for each in recordings for note in each.notes)),
        "chapters": tuple(Chapter(at_rate(at + offset, source.rate, rate), title) for at, title in source.chapters),
        "channel_mask": widest.channel_mask,
    }
    mixed = _Mix(**vars(recordings[0]) | own)
    return mixed


def parts_of(recording: Recording) -> tuple[Part, ...]:
    """A recording that is no mix is its own only part."""
    return getattr(recording.samples, "parts", ()) or (Part(recording, 0, recording),)


def offsets_of(recording: Recording) -> list[int]:
    """What `mix` takes to make this one again."""
    return [at_rate(part.offset, part.source.rate, recording.rate) for part in parts_of(recording)]
