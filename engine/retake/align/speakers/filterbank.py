"""Log mel energies as Kaldi computes them, which is what the speaker model was trained on."""

import functools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from retake.audio.time import FRAME_RATE, SPEECH_RATE

BANDS = 80
HOP = SPEECH_RATE // FRAME_RATE
_WINDOW, _FFT_SIZE = 400, 512
_LOWEST_HERTZ = 20
_PRE_EMPHASIS = 0.97


@functools.cache
def _filters() -> np.ndarray:
    """(bins, bands) triangles that are straight on the mel scale."""
    mel = np.log1p(np.fft.rfftfreq(_FFT_SIZE, 1 / SPEECH_RATE) / 700)[:, None]
    centres, step = np.linspace(np.log1p(_LOWEST_HERTZ / 700), mel[-1, 0], BANDS + 2, retstep=True)
    return (1 - np.abs(mel - centres[1:-1]) / step).clip(0).astype(np.float32)


def filterbank(speech: np.ndarray) -> np.ndarray:
    """(frames, BANDS) less each band's mean, for mono audio at SPEECH_RATE. There is at least one frame."""
    from scipy.fft import rfft  # the window starts without SciPy

    speech = speech.astype(np.float32) / max(float(np.abs(speech).max(initial=0)), 1e-9)
    frames = sliding_window_view(np.pad(speech, (_WINDOW - HOP) // 2 if len(speech) >= HOP else _WINDOW), _WINDOW)[
        ::HOP
    ]
    frames = frames - frames.mean(axis=1, keepdims=True)
    frames -= _PRE_EMPHASIS * np.concatenate([frames[:, :1], frames[:, :-1]], axis=1)
    spectra = rfft(frames * (np.hanning(_WINDOW) ** 0.85).astype(np.float32), _FFT_SIZE)
    energies = np.log(np.maximum(np.abs(spectra) ** 2 @ _filters(), np.finfo(np.float32).eps))
    return energies - energies.mean(axis=0)
