"""The filter that takes a room's reverberation off one speaker, by weighted prediction error.

What rings at each frequency is predicted from the frames before it (Nakatani and others, 2010). The filter is linear
and does not change, so its inverse puts the same room back.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.linalg.blas import cherk
from scipy.ndimage import uniform_filter1d
from scipy.signal import fftconvolve

from retake.audio.mix import read_padded
from retake.audio.spectra import spectra, window_size
from retake.audio.stream import Reader
from retake.audio.time import to_samples


@dataclass(frozen=True)
class Prediction:
    window_seconds: float = 0.064  # of a frame; they lie a quarter of that apart
    delay: int = 2  # frames; nearer ones would predict the voice itself
    taps: int = 40  # frames from which the ringing is predicted
    hertz: tuple[int, int] = (80, 7000)  # little rings outside these
    passes: int = 2  # of estimating the power and then the filter
    least_power: float = 0.03  # of the mean; without a floor, the quietest frames would have all weight
    response_seconds: float = 1.5  # of the room that is put back


WPE = Prediction()
_HISTORY = WPE.delay + WPE.taps - 1
_BLOCK_SECONDS = 4.0
_CACHED_BLOCKS = 16


def _prediction(frames: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """For one frequency: the weights of the earlier frames, latest first, that best predict those at `rows`."""
    windows = sliding_window_view(frames, _HISTORY + 1)[rows - _HISTORY]
    both = windows[:, [_HISTORY, *range(WPE.taps - 1, -1, -1)]]
    weights = np.zeros(WPE.taps, np.complex64)
    for _ in range(WPE.passes):
        power = uniform_filter1d(np.abs(both[:, 0] - both[:, 1:] @ weights) ** 2, 3)
        scaled = both * np.maximum(power, WPE.least_power * power.mean() + 1e-20)[:, None] ** -0.5
        upper = cherk(1, scaled.T).conj()
        past = np.triu(upper[1:, 1:]) + np.triu(upper[1:, 1:], 1).conj().T
        ridge = (1e-4 * np.trace(past).real / WPE.taps + 1e-20) * np.eye(WPE.taps)
        weights = np.linalg.solve(past + ridge, upper[0, 1:].conj()).astype(np.complex64)
    return weights


def _in_time(weights: np.ndarray, size: int) -> np.ndarray:
    """The taps that take away what (frames, bins) `weights` predict. Each lag is tapered as two windows overlap."""
    window = np.hanning(size + 1)[:-1]
    taper = np.correlate(window, window, "same") / np.sum(window**2)
    taps = np.zeros((_HISTORY + 4) * size // 4)
    for lag, part in enumerate(np.roll(fft.irfft(weights, size), size // 2, axis=1) * taper, WPE.delay):
        taps[lag * size // 4 - size // 2 :][:size] -= part
    taps[0] += 1
    return taps


@dataclass(frozen=True, eq=False)
class RoomFilter:
    drying: np.ndarray  # (samples, channels) taps
    rate: int

    @classmethod
    def learn(cls, read: Reader, spans: Sequence[tuple[int, int]], rate: int) -> "RoomFilter":
        """From spans in which one person speaks."""
        size = window_size(WPE.window_seconds, rate)
        low, high = (min(round(hertz * size / rate), size // 2) for hertz in WPE.hertz)
        heard = (read_padded(read, start - _HISTORY * size // 4, end) for start, end in spans)
        parts = [spectra(each, size)[:-2, :, low:high].astype(np.complex64) for each in heard]
        rows = np.flatnonzero(np.concatenate([np.arange(len(part)) >= _HISTORY for part in parts]))
        channels = np.concatenate(parts).transpose(1, 2, 0).copy()
        weights = np.array([[_prediction(frames, rows) for frames in bins] for bins in channels])
        return cls(np.column_stack([_in_time(np.pad(each.T, ((0, 0), (low, 0))), size) for each in weights]), rate)

    @functools.cached_property
    def echoes(self) -> np.ndarray:
        """The room's response without its direct sound."""
        length = to_samples(WPE.response_seconds, self.rate)
        gains = fft.rfft(self.drying, size := fft.next_fast_len(4 * length, real=True), axis=0)
        response = fft.irfft(gains.conj() / np.maximum(np.abs(gains) ** 2, 1e-3), size, axis=0)[:length]
        response[0] -= 1
        return response

    def leaving(self, share: float) -> "RoomFilter":
        """That leaves this share of the echoes, in amplitude."""
        drying = (1 - share) * self.drying
        drying[0] += share
        return RoomFilter(drying, self.rate)

    def dried(self, read: Reader, length: int) -> Reader:
        """Reads the same samples without the reverberation. Only what is read is computed."""
        size = to_samples(_BLOCK_SECONDS, self.rate)

        @functools.lru_cache(_CACHED_BLOCKS)
        def block(start: int) -> np.ndarray:
            heard = read_padded(read, start - len(self.drying) + 1, min(start + size, length))
            return fftconvolve(heard, self.drying, "valid", axes=0)

        def dry(start: int, stop: int) -> np.ndarray:
            start, stop = max(start, 0), min(stop, length)
            parts = (block(at)[max(start - at, 0) : stop - at] for at in range(start // size * size, stop, size))
            return np.concatenate([self.drying[:0], *parts])

        return dry
