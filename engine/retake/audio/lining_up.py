"""Finding tracks that started late, where the microphones hear each other."""

from collections.abc import Sequence
from functools import partial
from itertools import permutations
from typing import NamedTuple

import numpy as np

from retake.audio.mix import mix, read_at_rate
from retake.audio.recording import Recording
from retake.audio.signal import mix_down
from retake.audio.spectra import overlap_add, spectra
from retake.audio.stream import blocks_of
from retake.progress import Progress, unwatched

_RATE = 4000  # at which they are compared
_HEARD_SECONDS = 480  # from the start of each
_BLOCK_SECONDS = 30  # two recorders drift apart by about a millisecond in this time
_MOST_BLOCKS = 2
_WINDOW = 512
_LOWEST_BIN = 16  # rumble and a constant offset are not speech
_LOUD_SHARE = 0.1  # of the loudest harmonics
_LEAST_PROMINENCE = 15.0  # over the lags near the best; strangers reach about 7, and two parts of one call 13
_NEAR_SECONDS = 2
_FLIGHT_SECONDS = 0.03  # sound crosses a room in this time, so a shorter lag is no late start


class _Opening(NamedTuple):
    """The start of a track with only its phases left, so that a faint leak counts as much as its own speaker."""

    whole: np.ndarray
    loud: np.ndarray  # only its speech, since two tracks of a call may have the same comfort noise


def _opening(recording: Recording) -> _Opening:
    def mono(start: int, stop: int) -> np.ndarray:
        recording.release()
        return mix_down(recording.read(start, stop))[:, None]

    length = min(recording.length * _RATE // recording.rate, _HEARD_SECONDS * _RATE) + 1
    blocks = blocks_of(partial(read_at_rate, mono, recording.rate, _RATE), 0, length, _BLOCK_SECONDS * _RATE)
    found = spectra(np.concatenate(list(blocks))[:, 0], _WINDOW)
    found[:, :_LOWEST_BIN] = 0
    sizes = np.abs(found)
    phases, loud = found / (sizes + 1e-9), sizes > _LOUD_SHARE * np.quantile(sizes, 0.99)
    return _Opening(*(overlap_add(each, length).astype(np.float32) for each in (phases, phases * loud)))


def _lag(hearing: _Opening, speaking: _Opening) -> tuple[float, int]:
    """How clearly one track hears the other's speech, and how much later the other started."""
    block, near = _BLOCK_SECONDS * _RATE, np.arange(-_NEAR_SECONDS * _RATE, _NEAR_SECONDS * _RATE)
    size = 1 << (len(hearing.whole) + block).bit_length()
    whole, best = np.fft.rfft(hearing.whole, size), (0.0, 0)
    spoken = {at: np.count_nonzero(speaking.loud[at : at + block]) for at in range(0, len(speaking.loud), block)}
    for at in sorted((at for at in spoken if spoken[at] > _RATE), key=spoken.__getitem__)[-_MOST_BLOCKS:]:
        said = speaking.loud[at : at + block]
        fits = np.abs(np.fft.irfft(whole * np.fft.rfft(said, size).conj()))
        peak = int(fits.argmax())
        usual = max(np.sqrt(np.mean(fits.take(near + peak, mode="wrap") ** 2)), fits.mean()) + 1e-9
        lag = peak if peak < len(hearing.whole) else peak - size
        best = max(best, (float(fits[peak] / usual), lag - at))
    return best


def find_offsets(recordings: Sequence[Recording], progress: Progress = unwatched) -> list[int]:
    """How late each started, in samples of the first. One that shares no sound with another starts at zero."""
    heard = []
    for done, recording in enumerate(recordings):
        progress(done / len(recordings))
        heard.append(_opening(recording))
    pairs = [(*_lag(heard[a], heard[b]), a, b) for a, b in permutations(range(len(heard)), 2)]
    starts, groups = np.zeros(len(heard), int), np.arange(len(heard))
    for prominence, lag, a, b in sorted(pairs, reverse=True):  # the clearest pairs join up first
        if prominence >= _LEAST_PROMINENCE and groups[a] != groups[b]:
            if abs(shift := starts[a] + lag - starts[b]) > _FLIGHT_SECONDS * _RATE:
                starts[groups == groups[b]] += shift
            groups[groups == groups[b]] = groups[a]
    earliest = [starts[groups == group].min() for group in groups]
    return [int(start) * recordings[0].rate // _RATE for start in starts - earliest]


def lined_up(recordings: Sequence[Recording], progress: Progress = unwatched) -> Recording:
    """Their mix. The tracks of one file already share its clock."""
    together = mix(recordings)
    if len({recording.digest for recording in recordings}) == 1:
        return together
    return mix(recordings, find_offsets(recordings, progress))
