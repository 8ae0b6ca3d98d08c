"""The octaves above the voice model's range, taken from the speaker's own recording."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from retake.audio.spectra import overlap_add, spectra, spectra_at, window_size
from retake.audio.time import FRAME_RATE, SPEECH_RATE
from retake.vocoder import world

_CROSSOVER = (7000.0, 7400.0)  # hertz; resampling to 16 kHz starts to cut just above this
_BAND_HERTZ = 400.0
_WINDOW_SECONDS = 0.016
_ANCHOR = slice(352, 448)  # WORLD's bins from 5.5 to 7 kHz, whose level the high band follows
_NEIGHBOURS = 8
_LARGEST_RESCALE = 1.5  # log power
_LEAST_KEPT = 0.05


def _band_of_bins(rate: int) -> tuple[np.ndarray, np.ndarray]:
    """Each bin's frequency, and its band: negative below the crossover."""
    hertz = np.fft.rfftfreq(window_size(_WINDOW_SECONDS, rate), 1 / rate)
    return hertz, np.floor((hertz - _CROSSOVER[0]) / _BAND_HERTZ).astype(int)


def _measure(mono: np.ndarray, rate: int, frames: int) -> np.ndarray:
    """(frames, bands) of log power."""
    band = _band_of_bins(rate)[1]
    centres = np.arange(frames) * rate // FRAME_RATE
    power = np.abs(spectra_at(mono, centres, window_size(_WINDOW_SECONDS, rate))) ** 2
    firsts = np.flatnonzero(np.diff(band.clip(-1))) + 1
    return np.log(np.add.reduceat(power, firsts, axis=1) / np.diff([*firsts, len(band)]) + 1e-16).astype(np.float32)


def _upper_shape(frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A coarse log spectrum that favours the top of the band, and the level of the anchor."""
    envelope = world.envelope_of(frames)
    coarse = np.log(envelope[:, :448].reshape(len(frames), 14, 32).mean(axis=2)) * np.linspace(0.4, 1.2, 14)
    return coarse.astype(np.float32), np.log(envelope[:, _ANCHOR].mean(axis=1))


class HighBandFrames(NamedTuple):
    """Real frames: what they are looked up by, and what lies above them."""

    shapes: np.ndarray
    anchors: np.ndarray
    bands: np.ndarray  # of log power; none at 16 kHz or below

    @classmethod
    def hear(cls, mono: np.ndarray, rate: int, frames: np.ndarray) -> "HighBandFrames":
        bands = _measure(mono, rate, len(frames)) if rate > SPEECH_RATE else np.zeros((len(frames), 0), np.float32)
        return cls(*_upper_shape(frames), bands)


class HighBand:
    """Looks up, for any frame, the high band of the speaker's most similar real frames."""

    def __init__(self, known: Sequence[HighBandFrames], rate: int) -> None:
        self._known, self._rate = HighBandFrames(*map(np.concatenate, zip(*known, strict=True))), rate

    def _predict(self, frames: np.ndarray) -> np.ndarray:
        (shapes, anchors), known = _upper_shape(frames), self._known
        distances = np.sum(known.shapes**2, axis=1) - 2 * shapes @ known.shapes.T
        count = min(_NEIGHBOURS, len(known.shapes))
        nearest = np.argpartition(distances, count - 1, axis=1)[:, :count]
        rescale = np.minimum(anchors[:, None] - known.anchors[nearest], _LARGEST_RESCALE)
        # Averaged as amplitudes: logs would come out dull, and powers would follow the loudest.
        amplitude = np.exp(0.5 * (known.bands[nearest] + rescale[..., None])).mean(axis=1)
        return gaussian_filter1d(amplitude, 0.6, axis=0) ** 2

    def extend(
        self, mono: np.ndarray, frames: np.ndarray, room: np.ndarray, random: np.random.Generator, made_at: int
    ) -> np.ndarray:
        """Add the high band, less what the `room` will add, to `mono`: `frames` as sounded at the rate `made_at`."""
        size, (hertz, band) = window_size(_WINDOW_SECONDS, self._rate), _band_of_bins(self._rate)
        power, noise = self._predict(frames), np.exp(_measure(room, self._rate, len(frames))).mean(axis=0)
        level = np.sqrt(np.maximum(power - noise, _LEAST_KEPT * power))
        share = np.interp(hertz * SPEECH_RATE / made_at, _CROSSOVER, (0, 1))
        hiss = np.sqrt(share) * spectra(random.standard_normal(len(mono)), size)
        place = np.minimum(np.arange(len(hiss)) * (size // 4) / self._rate * FRAME_RATE, len(frames) - 1)
        earlier, later, through = place.astype(int), np.ceil(place).astype(int), (place % 1)[:, None]
        high = hiss * ((1 - through) * level[earlier] + through * level[later])[:, np.maximum(band, 0)]
        return overlap_add(np.sqrt(1 - share) * spectra(mono, size) + high, len(mono))
