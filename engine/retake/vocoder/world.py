"""WORLD frames: what a voice model reads and writes, one every 10 ms."""

import functools

import numpy as np
import parselmouth
import pyworld
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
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
_ENVELOPE_FLOOR = 1e-12  # keeps digital silence within reach of real rooms
_UNVOICED_WINDOW_PITCH = 160.0  # sets the analysis window of unvoiced frames to 19 ms at most
_FALLBACK_PITCH = 140.0
PITCH_LIMITS = (50.0, 700.0)
_HUM_HERTZ = 70.0  # a hum below would pass for a pitch, while a voice as low still has its overtones
_VOICING_WINDOW = 1024
_LOW_SHARE = 0.85
_APERIODICITY_STEP = 3  # frames


def high_pass(samples: np.ndarray, hertz: float, order: int) -> np.ndarray:
    """Of 16 kHz audio, with no delay."""
    size = fft.next_fast_len(len(samples) + FFT_SIZE, real=True)
    rise = (fft.rfftfreq(size, 1 / SPEECH_RATE) / hertz) ** order
    return fft.irfft(fft.rfft(samples, size) * rise / (1 + rise), size)[: len(samples)]


def track_pitch(samples: np.ndarray) -> np.ndarray:
    """Hertz for each frame of 16 kHz audio, or 0 where it is unvoiced.

    A second pass, narrowed to the range that the first one found, removes most octave errors.
    """
    margin = SPEECH_RATE // 10
    sound = parselmouth.Sound(high_pass(np.pad(samples, margin), _HUM_HERTZ, 12), SPEECH_RATE)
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
    window_pitch = np.clip(hertz, np.where(voiced, PITCH_LIMITS[0], _UNVOICED_WINDOW_PITCH), PITCH_LIMITS[1])
    samples, times = np.ascontiguousarray(samples, dtype=np.float64), np.arange(len(hertz)) / FRAME_RATE
    return pyworld.cheaptrick(samples, window_pitch.astype(np.float64), times, SPEECH_RATE, fft_size=FFT_SIZE)


def _mostly_low(samples: np.ndarray, hertz: np.ndarray) -> np.ndarray:
    """D4C's test of voicing, for all frames at once: nearly all the power of three periods lies below 4 kHz."""
    half = _VOICING_WINDOW // 2
    windows = sliding_window_view(np.pad(samples.astype(np.float32), half), _VOICING_WINDOW)[::HOP][: len(hertz)]
    turns = np.outer(hertz / (1.5 * SPEECH_RATE), np.arange(-half, half)).astype(np.float32)
    cosine = np.cos(np.pi * turns.clip(-1, 1))
    blackman = 0.34 + cosine * (0.5 + 0.16 * cosine)
    tapered = windows * blackman
    tapered -= blackman * tapered.sum(axis=1, keepdims=True) / blackman.sum(axis=1, keepdims=True)
    edges = np.ceil(np.array([100, 4000, 7900]) * _VOICING_WINDOW / SPEECH_RATE).astype(int) + 1
    low, high, _ = np.add.reduceat(np.abs(fft.rfft(tapered)) ** 2, edges, axis=1).T
    return low > _LOW_SHARE * (low + high)


def _aperiodicity(samples: np.ndarray, hertz: np.ndarray, voiced: np.ndarray) -> np.ndarray:
    """Decibels at 3 kHz. D4C is slow, so it measures some frames and the rest are interpolated."""
    index = np.flatnonzero(voiced)
    if not len(index):
        return np.zeros(len(voiced))
    measured = index[::_APERIODICITY_STEP]
    found = pyworld.d4c(samples, hertz[measured], measured / FRAME_RATE, SPEECH_RATE, threshold=0, fft_size=FFT_SIZE)
    return voiced * np.interp(np.arange(len(voiced)), measured, pyworld.code_aperiodicity(found, SPEECH_RATE)[:, 0])


def analyse(samples: np.ndarray) -> np.ndarray:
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
    # The tracker misses the edges of voicing; the spectrum has the last word on them.
    voiced = binary_dilation(periodic, iterations=2) & _mostly_low(samples, pitch)
    cepstra = cepstra_of(measure_envelope(samples, pitch, voiced) + _ENVELOPE_FLOOR)
    return np.column_stack([cepstra, np.log(pitch), voiced, _aperiodicity(samples, pitch, voiced)]).astype(np.float32)


def synthesise(frames: np.ndarray) -> np.ndarray:
    frames = frames.astype(np.float64)
    pitch = np.clip(np.exp(frames[:, PITCH]), *PITCH_LIMITS) * is_voiced(frames)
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
