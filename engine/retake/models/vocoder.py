"""From WORLD frames to samples, matched to the recording that they will join."""

import numpy as np
import pyworld
from scipy.ndimage import gaussian_filter1d

from retake.audio.spectra import spectra
from retake.audio.time import FRAME_RATE, SPEECH_RATE
from retake.models import world

_PITCH_LIMITS = (50.0, 700.0)
_LEAST_KEPT = 0.1  # of the envelope's power, when the room's noise is taken out of it
_LARGEST_CORRECTION = 4.0  # in power
_FORMANT_DETAIL = slice(4, world.CEPSTRA)
_SHARPENING = 1.3


def synthesise(frames: np.ndarray, colour: np.ndarray | float = 1.0, noise: np.ndarray | None = None) -> np.ndarray:
    """The envelope is multiplied by `colour`, and `noise` is then taken from it."""
    frames = frames.astype(np.float64)
    pitch = np.clip(np.exp(frames[:, world.PITCH]), *_PITCH_LIMITS) * (frames[:, world.VOICING] > 0.5)
    # WORLD reads a band above -0.5 dB as unvoiced.
    band = np.where(pitch > 0, np.clip(frames[:, world.APERIODICITY], -40, -0.6), 0.0)
    aperiodicity = pyworld.decode_aperiodicity(band[:, None].copy(), SPEECH_RATE, world.FFT_SIZE)
    envelope = world.envelope_of(frames) * colour
    if noise is not None:
        envelope = np.maximum(envelope - noise, _LEAST_KEPT * envelope)
    samples = pyworld.synthesize(pitch, envelope, aperiodicity, SPEECH_RATE, 1000 / FRAME_RATE)
    return np.pad(samples, (0, world.HOP))[: len(frames) * world.HOP]


def sharpen(frames: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Deepen the formants about the speaker's `mean` frame, keeping each frame's power."""
    sharp = frames.astype(np.float64)
    sharp[:, _FORMANT_DETAIL] += (_SHARPENING - 1) * (sharp - mean)[:, _FORMANT_DETAIL]
    # The first coefficient is the mean log power.
    sharp[:, 0] += np.log(world.envelope_of(frames).sum(axis=1) / world.envelope_of(sharp).sum(axis=1))
    return sharp


def measure_colour(samples: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """The power gain at each frequency that makes the vocoder's copy of `samples` match them."""
    real, copied = (
        gaussian_filter1d(np.abs(spectra(audio, world.FFT_SIZE)).mean(axis=0), 2) + 1e-7
        for audio in (samples, synthesise(frames))
    )
    return np.clip((real / copied) ** 2, 1 / _LARGEST_CORRECTION, _LARGEST_CORRECTION)
