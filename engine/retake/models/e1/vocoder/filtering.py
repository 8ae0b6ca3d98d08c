"""Putting spectral envelopes onto 16 kHz audio, and taking them off. There is an envelope for each frame."""

import numpy as np
import torch
import torch.nn.functional as F
from scipy import fft
from torch import Tensor

from retake.models.codecs.world import FFT_SIZE, HOP

_LOOK_AHEAD = 64  # samples; a response cut to FFT_SIZE is not quite causal
_PADDING = FFT_SIZE - HOP - _LOOK_AHEAD, 2 * HOP + _LOOK_AHEAD
_KEPT = slice(-2 * HOP - _LOOK_AHEAD, -_LOOK_AHEAD)  # of each frame's filtered history
_WINDOW = torch.hann_window(2 * HOP)


def log_minimum_phase(power: np.ndarray) -> np.ndarray:
    """A vocal tract rings after each pulse, never before it."""
    cepstra = fft.irfft(0.5 * np.log(power.astype(np.float32)))
    cepstra[:, 1 : FFT_SIZE // 2] *= 2
    cepstra[:, FFT_SIZE // 2 + 1 :] = 0
    return fft.rfft(cepstra)


def filtered(samples: Tensor, logs: Tensor) -> Tensor:
    """(batch, samples) through a filter for each frame, whose complex `logs` are (batch, frames, bins)."""
    logs = torch.cat([logs, logs[:, -1:]], dim=1)
    # Each frame is filtered with its whole history and windowed afterwards, which is exact for a steady filter.
    histories = F.pad(samples, _PADDING).unfold(1, FFT_SIZE, HOP)[:, : logs.shape[1]]
    gains, phases = logs.real.contiguous().exp(), logs.imag.contiguous()  # far quicker than a complex exponential
    responses = torch.complex(gains * phases.cos(), gains * phases.sin())
    pieces = torch.fft.irfft(torch.fft.rfft(histories) * responses)[..., _KEPT] * _WINDOW
    return (pieces[:, :-1, HOP:] + pieces[:, 1:, :HOP]).flatten(1)


def colour(samples: np.ndarray, power: np.ndarray) -> np.ndarray:
    """Filter by the (frames, bins) gains in `power`. The result has HOP samples for each frame."""
    if not len(power):
        return np.zeros(0, np.float32)
    given = samples.astype(np.float32), log_minimum_phase(power)
    return filtered(*(torch.from_numpy(each)[None] for each in given))[0].numpy()


def whiten(samples: np.ndarray, power: np.ndarray) -> np.ndarray:
    return colour(samples, 1 / power)
