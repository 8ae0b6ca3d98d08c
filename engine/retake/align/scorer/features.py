"""What the phone scorer listens to: mel bands, each measured against its own level over the seconds around."""

import functools

import numpy as np

from retake.audio.time import FRAME_RATE, SPEECH_RATE

# The scorer's weights were trained on these settings, so none can change without training it again.
HOP = SPEECH_RATE // FRAME_RATE
WINDOW, FFT_SIZE = 400, 512
BANDS = 40
LEVEL_FRAMES = 400  # over which the microphone and the voice are averaged out
LULL_FRAMES = 2400
_LOWEST_HERTZ, _HIGHEST_HERTZ = 60, 7400
FLOOR = 1e-5  # of the level of all bands, so that digital silence and a phone line's empty bands are quiet
_LEAST_LEVEL, _VOICE_BANDS = 0.4, slice(5, 30)
SCALE = 0.5


@functools.cache
def mel_filters(warp: float = 1) -> np.ndarray:
    """(bin, band), with pre-emphasis. `warp` stretches the frequencies, as another length of vocal tract would."""
    mels = np.linspace(np.log1p(_LOWEST_HERTZ / 700), np.log1p(_HIGHEST_HERTZ / 700), BANDS + 2)
    corners, hertz = 700 * np.expm1(mels), np.fft.rfftfreq(FFT_SIZE, 1 / SPEECH_RATE)
    corners *= warp ** np.clip((_HIGHEST_HERTZ - corners) / 2500, 0, 1)
    triangles = np.array([np.interp(hertz, corners[band : band + 3], [0, 1, 0]) for band in range(BANDS)])
    return (triangles / triangles.sum(axis=1, keepdims=True) * (0.1 + hertz / 1000)).T.astype(np.float32)


def frames_at(samples: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """(frame, sample), each centred on the hop that begins at one of `starts`, in mono samples at SPEECH_RATE."""
    padded = np.pad(samples.astype(np.float32, copy=False), ((WINDOW - HOP) // 2, WINDOW), "edge")
    return np.lib.stride_tricks.sliding_window_view(padded, WINDOW)[starts]


def power_spectra(frames: np.ndarray) -> np.ndarray:
    """(frame, bin) for the (frame, sample) of `frames_at`."""
    from scipy.fft import rfft  # the window starts without SciPy

    windowed = (frames - frames.mean(axis=1, keepdims=True)) * np.hanning(WINDOW).astype(np.float32)
    return np.square(np.abs(rfft(windowed, FFT_SIZE)))


def mel_power(samples: np.ndarray) -> np.ndarray:
    """(frame, band) for mono samples at SPEECH_RATE."""
    return power_spectra(frames_at(samples, np.arange(len(samples) // HOP) * HOP)) @ mel_filters()


def normalised(power: np.ndarray) -> np.ndarray:
    """(frame, band), as a logarithm over the band's level: a mean of amplitudes, which pauses lower far less than
    they do a mean of decibels."""
    from scipy.ndimage import maximum_filter1d, uniform_filter1d

    def around(values: np.ndarray) -> np.ndarray:
        half = uniform_filter1d(values, LEVEL_FRAMES // 2, axis=0)
        return np.maximum(uniform_filter1d(half, LEVEL_FRAMES, axis=0), 1e-9)

    amplitudes = np.sqrt(power + FLOOR * around(np.sqrt(power.mean(axis=1, keepdims=True))) ** 2)
    levels = around(amplitudes)
    # In a lull the level sinks only so far, or a murmur in the next room would be heard as loudly as the speakers.
    overall = levels[:, _VOICE_BANDS].mean(axis=1, keepdims=True)
    levels *= np.maximum(_LEAST_LEVEL * maximum_filter1d(overall, LULL_FRAMES, axis=0) / overall, 1)
    return SCALE * np.log(amplitudes / levels)
