"""Rectified flow, knowing nothing of the network.

Time runs from data to noise: x_t = (1 - t) * data + t * noise. Tensors are (batch, length, channels),
and times are (batch, 1, 1).
"""

from collections.abc import Callable
from itertools import pairwise

import torch
from torch import Tensor

Denoise = Callable[[Tensor, Tensor], Tensor]
"""Estimates the data from x_t and t."""


def draw_times(like: Tensor, shift: float = 0.0) -> Tensor:
    """Logit-normal, so that few steps are spent where the answer is trivial. `shift` moves them towards noise."""
    return torch.sigmoid(shift + 1.2 * torch.randn(len(like), 1, 1, device=like.device)).clamp(0.02, 0.98)


def perturb(data: Tensor, noise: Tensor, t: Tensor) -> Tensor:
    return (1 - t) * data + t * noise


def velocity(denoise: Denoise, x_t: Tensor, t: Tensor) -> Tensor:
    return (x_t - denoise(x_t, t)) / t


def gaussian_velocity(x_t: Tensor, t: Tensor, mean: Tensor | float = 0.0) -> Tensor:
    """The exact velocity for data of unit variance about `mean`: a start that a network only has to correct."""
    return (2 * t - 1) / ((1 - t) ** 2 + t**2) * (x_t - (1 - t) * mean) - mean


def score(denoise: Denoise, x_t: Tensor, t: Tensor) -> Tensor:
    """The gradient of the log density of x_t: E1's equation 6."""
    return -((1 - t) * velocity(denoise, x_t, t) + x_t) / t


def velocity_error(denoise: Denoise, data: Tensor, t: Tensor) -> Tensor:
    """The rectified-flow loss of each element: E1's equation 5."""
    noise = torch.randn_like(data)
    return (velocity(denoise, perturb(data, noise, t), t) - (noise - data)).square()


def sample(denoise: Denoise, noise: Tensor, steps: int) -> Tensor:
    """Follow the flow from noise to data in Euler steps."""
    x = noise
    for now, then in pairwise(torch.linspace(1, 0, steps + 1).tolist()):
        x = x + (then - now) * velocity(denoise, x, x.new_full((len(x), 1, 1), now))
    return x


def masked_mean(values: Tensor, mask: Tensor) -> Tensor:
    """The mean of `values` where the (batch, length, 1) `mask` is 1."""
    return (values * mask).sum() / (mask.sum() * values.shape[-1]).clamp(min=1)
