"""WORLD frames: what a voice model reads and writes, one every 10 ms."""

import functools

import numpy as np
import parselmouth
import pyworld
from scipy.ndimage import binary_dilation

from retake.audio.time import FRAME_RATE, SPEECH_RATE

CEPSTRA = 48  # columns 0 to 47 are the envelope; column 0 is its level
PITCH = CEPSTRA  # log hertz, interpolated through unvoiced frames
VOICING = CEPSTRA + 1  # 0 or 1
APERIODICITY = CEPSTRA + 2  # decibels at 3 kHz
WIDTH = CEPSTRA + 3
# Halfway to unit variance: fine detail counts in a loss without drowning the formants.
IMPORTANCE = np.append(np.sqrt(np.arange(1, CEPSTRA + 1)), [10, 3, 0.25]).astype(np.float32)

HOP = SPEECH_RATE // FRAME_RATE
FFT_SIZE = 1024
ALL = slice(None)
_ENVELOPE_FLOOR = 1e-12  # keeps digital silence within reach of real rooms
_UNVOICED_WINDOW_PITCH = 160.0  # sets the analysis window of unvoiced frames to 19 ms at most
_FALLBACK_PITCH = 140.0
_PITCH_LIMITS = (50.0, 700.0)


def track_pitch(samples: np.ndarray) -> np.ndarray:
    """Hertz for each frame of 16 kHz audio, or 0 where it is unvoiced.

    A second pass, narrowed to the range that the first one found, removes most octave errors.
    """
    margin = SPEECH_RATE // 10
    sound = parselmouth.Sound(np.pad(samples, margin), SPEECH_RATE)
    times = (np.arange(len(samples) // HOP) * HOP + margin) / SPEECH_RATE
    rough = sound.to_pitch_ac(0.03, pitch_floor=60, pitch_ceiling=600).selected_array["frequency"]
    if not rough.any():
        return np.zeros(len(times))
    low, high = np.quantile(rough[rough > 0], [0.25, 0.75])
    pitch = sound.to_pitch_ac(
        1 / FRAME_RATE,
        pitch_floor=max(0.65 * low, 55),
        pitch_ceiling=min(1.9 * high, 700),
        voicing_threshold=0.35,
        silence_threshold=0.015,
        octave_jump_cost=0.5,
    )
    hertz = pitch.selected_array["frequency"]
    if not hertz.any():
        return np.zeros(len(times))
    smooth = np.exp(np.interp(times, pitch.xs()[hertz > 0], np.log(hertz[hertz > 0])))
    return np.where(np.interp(times, pitch.xs(), hertz > 0) >= 0.5, smooth, 0.0)


def measure_envelope(samples: np.ndarray, hertz: np.ndarray, voiced: np.ndarray) -> np.ndarray:
    window_pitch = np.clip(hertz, np.where(voiced, _PITCH_LIMITS[0], _UNVOICED_WINDOW_PITCH), _PITCH_LIMITS[1])
    samples, times = np.ascontiguousarray(samples, dtype=np.float64), np.arange(len(hertz)) / FRAME_RATE
    return pyworld.cheaptrick(samples, window_pitch.astype(np.float64), times, SPEECH_RATE, fft_size=FFT_SIZE)


def _aperiodicity(samples: np.ndarray, hertz: np.ndarray, exact: slice) -> np.ndarray:
    """The slowest part of the analysis. Outside `exact`, two frames in three take a neighbour's."""
    index = np.arange(len(hertz))
    measured = np.union1d(index[exact], index[::3])
    found = pyworld.d4c(samples, hertz[measured], measured / FRAME_RATE, SPEECH_RATE, fft_size=FFT_SIZE)
    return found[np.round(np.interp(index, measured, np.arange(len(measured)))).astype(int)]


def analyse(samples: np.ndarray, exact: slice = ALL) -> np.ndarray:
    """16 kHz mono samples to (frames, WIDTH). Frame i is centred on sample i * HOP."""
    samples = np.ascontiguousarray(samples, dtype=np.float64)
    if len(samples) < HOP:
        return np.zeros((0, WIDTH), np.float32)
    tracked = track_pitch(samples)
    index = np.arange(len(tracked))
    periodic = tracked > 0
    if periodic.any():
        pitch = np.exp(np.interp(index, index[periodic], np.log(tracked[periodic])))
    else:
        pitch = np.full(len(index), _FALLBACK_PITCH)
    # The tracker misses the edges of voicing; D4C has the last word on them.
    candidates = np.where(binary_dilation(periodic, iterations=2), pitch, 0.0)
    aperiodicity = _aperiodicity(samples, candidates, exact)
    voiced = aperiodicity[:, 0] < 0.5
    cepstra = cepstra_of(measure_envelope(samples, pitch, voiced) + _ENVELOPE_FLOOR)
    band = pyworld.code_aperiodicity(aperiodicity, SPEECH_RATE)
    return np.column_stack([cepstra, np.log(pitch), voiced, band]).astype(np.float32)


def synthesise(frames: np.ndarray) -> np.ndarray:
    frames = frames.astype(np.float64)
    pitch = np.clip(np.exp(frames[:, PITCH]), *_PITCH_LIMITS) * is_voiced(frames)
    # WORLD reads a band above -0.5 dB as unvoiced.
    band = np.where(pitch > 0, np.clip(frames[:, APERIODICITY], -40, -0.6), 0.0)
    aperiodicity = pyworld.decode_aperiodicity(band[:, None].copy(), SPEECH_RATE, FFT_SIZE)
    samples = pyworld.synthesize(pitch, envelope_of(frames), aperiodicity, SPEECH_RATE, 1000 / FRAME_RATE)
    return np.pad(samples, (0, HOP))[: len(frames) * HOP]


def is_voiced(frames: np.ndarray) -> np.ndarray:
    return frames[:, VOICING] > 0.5


@functools.cache
def _coding() -> tuple[np.ndarray, np.ndarray]:
    """WORLD's coding is linear in the log envelope, and far quicker as a matrix each way."""
    decoded = pyworld.decode_spectral_envelope(np.eye(CEPSTRA), SPEECH_RATE, FFT_SIZE)
    return pyworld.code_spectral_envelope(np.exp(np.eye(FFT_SIZE // 2 + 1)), SPEECH_RATE, CEPSTRA), np.log(decoded)


def envelope_of(frames: np.ndarray) -> np.ndarray:
    """Power at FFT_SIZE // 2 + 1 frequencies up to 8 kHz, for each frame."""
    return np.exp(frames[:, :CEPSTRA] @ _coding()[1])


def cepstra_of(envelope: np.ndarray) -> np.ndarray:
    return np.log(envelope) @ _coding()[0]
