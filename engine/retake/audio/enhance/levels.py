"""Bringing speakers to one loudness, with one gain for each, so that their own dynamics stay."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np

from retake.audio.joins import limit_peaks
from retake.audio.loudness import integrated_loudness
from retake.audio.signal import resample
from retake.audio.stream import Reader
from retake.audio.time import to_samples
from retake.progress import Progress, unwatched

Speaker = TypeVar("Speaker", bound=Hashable)

_PIECE_SECONDS = 2.0
_MOST_PIECES = 90  # of one speaker, spread over all that they say
_METER_RATE = 48_000
_QUIETEST_LUFS = -65.0  # the meter says -70 of silence, and of less than its 0.4 s window
_GREATEST_GAIN = 20.0  # decibels
_GLIDE_SECONDS = 0.2  # from one speaker's gain to the next's
_CEILING = 0.99


def _loudness(turns: Sequence[tuple[Reader, int, int, int]]) -> float:
    pieces = [
        (read, rate, at, min(at + to_samples(_PIECE_SECONDS, rate), end))
        for read, rate, start, end in turns
        for at in range(start, end, to_samples(_PIECE_SECONDS, rate))
    ]
    chosen = pieces[:: len(pieces) // _MOST_PIECES + 1]
    # A mono track is heard on both sides of a mix.
    sounds = (resample(read(start, end), rate, _METER_RATE) for read, rate, start, end in chosen)
    pairs = (np.repeat(sound, 2, axis=1) if sound.shape[1] == 1 else sound[:, :2] for sound in sounds)
    return integrated_loudness(pairs, _METER_RATE)


def speaker_gains(
    turns: Iterable[tuple[Reader, int, int, int, Speaker]], progress: Progress = unwatched
) -> dict[Speaker, float]:
    """The decibels that bring each speaker to the loudness of them all. A turn is (read, rate, start, end, speaker)."""
    spoken: dict[Speaker, list[tuple[Reader, int, int, int]]] = defaultdict(list)
    for read, rate, start, end, speaker in turns:
        spoken[speaker].append((read, rate, start, end))
    heard: dict[Speaker, float] = {}
    for done, (speaker, own) in enumerate(spoken.items()):
        progress(done / len(spoken))
        if (loudness := _loudness(own)) > _QUIETEST_LUFS:
            heard[speaker] = loudness
    seconds = [sum((end - start) / rate for _, rate, start, end in spoken[speaker]) for speaker in heard]
    target = float(np.average(list(heard.values()), weights=seconds)) if heard else 0.0
    gains = {speaker: target - heard.get(speaker, target) for speaker in spoken}
    return {speaker: round(min(max(gain, -_GREATEST_GAIN), _GREATEST_GAIN), 1) for speaker, gain in gains.items()}


def with_gains(read: Reader, rate: int, turns: Sequence[tuple[int, int, float]]) -> Reader:
    """Reads with each turn, (start, end, decibels) and in order, at its gain. Peaks that would clip are limited."""
    if not any(decibels for _, _, decibels in turns):
        return read
    glide, margin = to_samples(_GLIDE_SECONDS, rate), rate // 20  # more than the limiter looks around
    # The gain glides across the pause between two turns, or over their meeting if the pause is too short.
    times, gains = [0], [turns[0][2]]
    for (_, end, old), (start, _, new) in pairwise(turns):
        if old != new:
            middle = (start + end) // 2
            times.append(max(min(end, middle - glide // 2), times[-1] + 1))
            times.append(max(start, middle + glide // 2, times[-1] + 1))
            gains += [old, new]

    def levelled(start: int, stop: int) -> np.ndarray:
        start = max(start, 0)
        first = max(start - margin, 0)
        samples = read(first, max(stop, start) + margin)
        near = slice(bisect_right(times, first) - 1, bisect_left(times, first + len(samples)) + 1)
        curve = 10 ** (np.interp(np.arange(first, first + len(samples)), times[near], gains[near]) / 20)
        louder = limit_peaks(samples * curve[:, None], _CEILING, rate)
        return louder[start - first : max(stop, start) - first].astype(samples.dtype)

    return levelled
