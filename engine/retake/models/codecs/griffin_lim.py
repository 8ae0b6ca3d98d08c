"""Fast Griffin-Lim, on spectra framed and scaled as `audio.spectra.spectra` gives them.

With torch.stft and istft it takes nearly twice as long on a CPU, which shows in the time of an edit.
"""

import torch
import torch.nn.functional as F
from torch import Tensor

_MOMENTUM = 0.9


def power_of(found: Tensor) -> Tensor:
    """Far quicker than squaring `abs`, and it has a gradient at zero."""
    return found.real.square() + found.imag.square()


def _window(size: int, dtype: torch.dtype) -> Tensor:
    return F.normalize(torch.hann_window(size, dtype=dtype), dim=0)


def spectra_of(samples: Tensor, size: int) -> Tensor:
    """(batch, frames, bins) of (batch, samples)."""
    return torch.fft.rfft(
        F.pad(samples, (size // 2, size // 2)).unfold(1, size, size // 4) * _window(size, samples.dtype)
    )


def _overlapped(pieces: Tensor, length: int) -> Tensor:
    """The sum of (batch, frames, size) pieces that lie a quarter of their size apart, from the first one's centre."""
    batch, count, size = pieces.shape
    total = pieces.new_zeros(batch, count + 3, size // 4)
    for quarter, part in enumerate(pieces.chunk(4, dim=2)):
        total[:, quarter : quarter + count] += part
    return total.flatten(1)[:, size // 2 : size // 2 + length]


def samples_of(found: Tensor, length: int) -> Tensor:
    """The inverse of `spectra_of`, by least squares."""
    count, size = found.shape[1], 2 * (found.shape[2] - 1)
    window = _window(size, found.real.dtype)
    weight = _overlapped(window.square().expand(1, count, size), length) + 1e-12
    return _overlapped(torch.fft.irfft(found) * window, length) / weight


def find_phases(magnitudes: Tensor, guess: Tensor, length: int, iterations: int) -> Tensor:
    """(batch, length) samples with about these (batch, frames, bins) magnitudes, starting from `guess`'s phases."""
    size = 2 * (magnitudes.shape[2] - 1)

    def sound(spectra: Tensor) -> Tensor:
        return samples_of(spectra * (magnitudes * (power_of(spectra) + 1e-24).rsqrt()), length)

    last = guess
    for _ in range(iterations - 1):
        now = spectra_of(sound(guess), size)
        guess, last = now + _MOMENTUM * (now - last), now
    return sound(guess)
