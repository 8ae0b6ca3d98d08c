"""The path by which a sound gets from some tracks onto another: a delay, and a gain that is smooth in frequency."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from retake.audio.signal import mix_down
from retake.audio.spectra import spectra, window_size


@dataclass(frozen=True)
class Fitting:
    window_seconds: float = 0.064  # of the spectra that gains are fitted to
    band_bins: int = 17  # that share a gain
    highest_hertz: int = 4000  # that tells of a delay
    rounds: int = 3  # of weighing each moment anew
    ridge: float = 1e-4  # of each input's power, for inputs that are nearly alike
    loud_share: float = 0.03  # of the power of a source's loudest frames, from which it counts as sounding


FITTING = Fitting()


def shifted(samples: np.ndarray, by: int) -> np.ndarray:
    """That much later, and as long as before."""
    by = int(np.clip(by, -len(samples), len(samples)))
    padding = [(max(by, 0), max(-by, 0))] + [(0, 0)] * (samples.ndim - 1)
    return np.pad(samples, padding)[max(-by, 0) :][: len(samples)]


def delay(source: np.ndarray, target: np.ndarray, rate: int, reach: float) -> tuple[int, float]:
    """The samples by which the source's loud sound is late on the target, within `reach` seconds, and how clearly."""
    from scipy.fft import irfft, next_fast_len, rfft
    from scipy.ndimage import uniform_filter1d

    said, most = mix_down(source), round(reach * rate)
    level = uniform_filter1d(said**2, round(FITTING.window_seconds * rate))
    size = next_fast_len(len(said) + most, True)
    cross = (
        rfft(mix_down(target), size)
        * rfft(said * np.clip(level / (FITTING.loud_share * level.max() + 1e-20), 0, 1), size).conj()
    )
    cross[FITTING.highest_hertz * size // rate :] = 0
    fits = np.abs(irfft(cross / (np.abs(cross) + 1e-20), size))
    near, around = (fits.take(np.arange(-each, each + 1), mode="wrap") for each in (most, max(most, rate // 2)))
    return int(near.argmax()) - most, float(near.max() / (np.sqrt(np.mean(around**2)) + 1e-20))


def smoothed(powers: np.ndarray, bins: int = 5, frames: int = 3) -> np.ndarray:
    """(bins, frames)."""
    from scipy.ndimage import uniform_filter

    return np.asarray(np.maximum(uniform_filter(powers, (bins, frames)), 1e-16))


def usual_share(source: np.ndarray, target: np.ndarray) -> float:
    """Of the source's power on the target, when it is loud and little else is. Both are (bins, frames)."""
    said, heard = source.sum(axis=0), target.sum(axis=0)
    loud = said >= FITTING.loud_share * np.quantile(said, 0.95)
    return float(np.quantile(heard[loud] / said[loud], 0.15))


def gains_for(inputs: np.ndarray, target: np.ndarray, pooled: int = 1, usable: np.ndarray | bool = True) -> np.ndarray:
    """(bins, inputs, channels), from spectra as (bins, frames, inputs) and (bins, frames, channels).

    It is least squares in which each moment counts by how little else is on the target, so that a second voice there
    does no harm. `pooled` bins are fitted together, from the (bins, frames) that are `usable`.
    """
    from scipy.ndimage import uniform_filter1d

    sounding = usable & target.any(axis=(0, 2))  # digital silence is a gate, or no file at all
    said, left = (smoothed(np.sum(np.abs(each) ** 2, axis=2)) for each in (inputs, target))
    left += usual_share(said, left) * said  # or a knock on the source alone would outweigh all the rest
    for _ in range(FITTING.rounds):
        weights = (sounding / left)[..., None]
        weighted = (inputs.conj() * weights.astype(inputs.real.dtype)).transpose(0, 2, 1)
        own, cross = (uniform_filter1d((weighted @ each).astype(complex), pooled, axis=0) for each in (inputs, target))
        ridge = FITTING.ridge * np.einsum("bii->bi", own).real + 1
        gains = np.linalg.solve(own + ridge[..., None] * np.eye(own.shape[1]), cross).astype(inputs.dtype)
        left = smoothed(np.sum(np.abs(target - inputs @ gains) ** 2, axis=2))
    return gains


def by_bin(samples: np.ndarray, size: int) -> np.ndarray:
    """Spectra as (bins, frames, channels)."""
    return np.ascontiguousarray(spectra(samples, size).transpose(2, 0, 1), np.complex64)


class Paths(NamedTuple):
    """All audio is (samples, channels), at one rate."""

    delays: Sequence[int]  # of each source
    gains: np.ndarray  # (bins, the sources' channels, the target's)

    @classmethod
    def between(cls, sources: Sequence[np.ndarray], target: np.ndarray, rate: int, reach: float) -> "Paths":
        size = window_size(FITTING.window_seconds, rate)
        delays = [delay(each, target, rate, reach)[0] for each in sources]
        inputs = by_bin(np.hstack(list(map(shifted, sources, delays))), size)
        return cls(delays, gains_for(inputs, by_bin(target, size), FITTING.band_bins))

    def heard(self, sources: Sequence[np.ndarray]) -> np.ndarray:
        """What the target would have of these."""
        from scipy.signal import oaconvolve

        size = 2 * (len(self.gains) - 1)
        filters = np.fft.fftshift(np.fft.irfft(self.gains, axis=0), axes=0) * np.hanning(size + 1)[:-1, None, None]
        inputs = np.hstack(list(map(shifted, sources, self.delays)))
        total = sum(oaconvolve(own[:, None], filters[:, n], axes=0) for n, own in enumerate(inputs.T))
        return np.asarray(total)[size // 2 :][: len(inputs)]
