"""The octaves above the voice model's range, taken from the speaker's own recording."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from retake.audio.spectra import overlap_add, spectra, spectra_at, window_size
from retake.audio.time import FRAME_RATE, SPEECH_RATE, frames_to_samples
from retake.models import world

_CROSSOVER = (7000.0, 7400.0)  # hertz; resampling to 16 kHz starts to cut just above this
_BAND_HERTZ = 400.0
_WINDOW_SECONDS = 0.016
_ANCHOR = slice(352, 448)  # WORLD's bins from 5.5 to 7 kHz, whose level the treble follows
_NEIGHBOURS = 8
_LARGEST_RESCALE = 1.5  # log power
_LEAST_KEPT = 0.05


def _band_of_bins(rate: int) -> tuple[np.ndarray, np.ndarray]:
    """Each bin's frequency, and its band: negative below the crossover."""
    hertz = np.fft.rfftfreq(window_size(_WINDOW_SECONDS, rate), 1 / rate)
    return hertz, np.floor((hertz - _CROSSOVER[0]) / _BAND_HERTZ).astype(int)


def measure_treble(mono: np.ndarray, rate: int, frames: int) -> np.ndarray:
    """(frames, bands) of log power. There are no bands at 16 kHz or below."""
    if rate <= SPEECH_RATE:
        return np.zeros((frames, 0), np.float32)
    band = _band_of_bins(rate)[1]
    centres = np.array([frames_to_samples(frame, rate) for frame in range(frames)], dtype=int)
    power = np.abs(spectra_at(mono, centres, window_size(_WINDOW_SECONDS, rate))) ** 2
    membership = band[:, None] == np.arange(band.max() + 1)
    return np.log(power @ (membership / membership.sum(axis=0)) + 1e-16).astype(np.float32)


def _upper_shape(frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A coarse log spectrum that favours the top of the band, and the level of the anchor."""
    envelope = world.envelope_of(frames)
    coarse = np.log(envelope[:, :448].reshape(len(frames), 14, 32).mean(axis=2))
    return coarse * np.linspace(0.4, 1.2, 14), np.log(envelope[:, _ANCHOR].mean(axis=1))


class Treble:
    """Looks up, for any frame, the treble of the speaker's most similar real frames."""

    def __init__(self, frames: np.ndarray, treble: np.ndarray, rate: int) -> None:
        self._shapes, self._anchors = _upper_shape(frames)
        self._treble, self._rate = treble, rate

    def _predict(self, frames: np.ndarray) -> np.ndarray:
        shapes, anchors = _upper_shape(frames)
        distances = np.sum(self._shapes**2, axis=1) - 2 * shapes @ self._shapes.T
        count = min(_NEIGHBOURS, len(self._shapes))
        nearest = np.argpartition(distances, count - 1, axis=1)[:, :count]
        rescale = np.minimum(anchors[:, None] - self._anchors[nearest], _LARGEST_RESCALE)
        # Averaged as amplitudes: logs would come out dull, and powers would follow the loudest.
        amplitude = np.exp(0.5 * (self._treble[nearest] + rescale[..., None])).mean(axis=1)
        return gaussian_filter1d(amplitude, 0.6, axis=0) ** 2

    def extend(
        self, mono: np.ndarray, frames: np.ndarray, noise: np.ndarray | None, random: np.random.Generator, made_at: int
    ) -> np.ndarray:
        """Add treble to `mono`, the sound of `frames` at the rate `made_at`, less the room's `noise` in each band."""
        size = window_size(_WINDOW_SECONDS, self._rate)
        hertz, band = _band_of_bins(self._rate)
        power = self._predict(frames)
        if noise is not None:
            power = np.maximum(power - noise, _LEAST_KEPT * power)
        low = spectra(mono, size)
        place = np.minimum(np.arange(len(low)) * (size // 4) / self._rate * FRAME_RATE, len(frames) - 1)
        earlier, through = place.astype(int), (place % 1)[:, None]
        amplitude = (1 - through) * power[earlier] ** 0.5 + through * power[np.ceil(place).astype(int)] ** 0.5
        hiss = spectra(random.standard_normal(len(mono)), size) * amplitude[:, np.maximum(band, 0)]
        share = np.interp(hertz * SPEECH_RATE / made_at, _CROSSOVER, (0, 1))
        return overlap_add(np.sqrt(1 - share) * low + np.sqrt(share) * hiss, len(mono))
