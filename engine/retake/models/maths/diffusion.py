"""Variance-preserving diffusion with v-prediction, knowing nothing of the network.

A noise level is a log signal-to-noise ratio, (batch, 1, 1). Other tensors are (batch, length, channels).
"""

import math
from collections.abc import Callable
from itertools import pairwise

import torch
from torch import Tensor, nn

Predict = Callable[[Tensor, Tensor], Tensor]
"""Estimates v from the noisy sequence and its level."""

_EXTREME = 15.0
_BINS = 100
_MEMORY = 0.999  # of a bin's error, for each example that falls in it
_SCHEDULE_SCALE = 0.5


def signal_and_noise(level: Tensor) -> tuple[Tensor, Tensor]:
    return level.sigmoid().sqrt(), (-level).sigmoid().sqrt()


def perturb(data: Tensor, noise: Tensor, level: Tensor) -> tuple[Tensor, Tensor]:
    """The noisy sequence, and its v."""
    alpha, sigma = signal_and_noise(level)
    return alpha * data + sigma * noise, alpha * noise - sigma * data


def weighting(level: Tensor) -> Tensor:
    """1 at -1. A Cauchy tail favours the heavy noise in which words are placed, and a normal one falls off above."""
    return torch.where(level < -1, 1 / (1 + ((level + 1) / 4.8) ** 2), torch.exp(-0.5 * ((level + 1) / 2.4) ** 2))


class AdaptiveSchedule(nn.Module):
    """Draws levels in proportion to their weighted error so far, which lowers the variance of the loss."""

    errors: Tensor
    weights: Tensor

    def __init__(self, time_shift: float = 0.0) -> None:
        """`time_shift` moves the weighting towards noise, as it does a flow's times: a logit is half a level."""
        super().__init__()
        self.register_buffer("errors", torch.ones(_BINS))
        weights = weighting(self._levels(torch.arange(_BINS) + 0.5) + 2 * time_shift)
        self.register_buffer("weights", weights / weights.sum(), persistent=False)

    @staticmethod
    def _levels(places: Tensor) -> Tensor:
        return (2 * places / _BINS - 1) * _EXTREME

    def draw(self, count: int) -> tuple[Tensor, Tensor, Tensor]:
        """Levels, their bins, and the factors under which their errors average to the weighted loss."""
        chances = self.weights * self.errors / (self.weights @ self.errors)
        bins = torch.multinomial(chances, count, replacement=True)
        levels = self._levels(bins + torch.rand(count, device=bins.device))
        return levels[:, None, None], bins, (self.weights / chances)[bins]

    def tally(self, bins: Tensor, errors: Tensor) -> Tensor:
        """(2, bins): the count and the summed error in each."""
        seen = torch.stack([torch.ones_like(errors), errors.detach()])
        return seen.new_zeros(2, _BINS).index_add(1, bins, seen)

    def learn(self, tally: Tensor) -> None:
        counts, sums = tally
        # A step that overflowed in half precision is skipped here too.
        self.errors.lerp_(sums.nan_to_num(1.0, 1.0) / counts.clamp(min=1e-6), 1 - _MEMORY**counts)


def scaled_cosine_levels(steps: int) -> list[float]:
    """From noise to data."""
    times = torch.linspace(1, 0, steps + 1, dtype=torch.float64)
    levels = -2 * torch.tan(math.pi / 2 * times).log() + 2 * math.log(_SCHEDULE_SCALE)
    return levels.clamp(-_EXTREME, _EXTREME).tolist()


def guide(conditional: Tensor, unconditional: Tensor, strength: float) -> Tensor:
    return unconditional + strength * (conditional - unconditional)


def sample(predict: Predict, noise: Tensor, steps: int, fresh_noise: Callable[[], Tensor] | None = None) -> Tensor:
    """DDIM, or DDPM when given a source of `fresh_noise`."""
    z = noise
    for now, then in pairwise(scaled_cosine_levels(steps)):
        level = z.new_full((len(z), 1, 1), now)
        (alpha, sigma), v = signal_and_noise(level), predict(z, level)
        data, noise = alpha * z - sigma * v, sigma * z + alpha * v
        if fresh_noise:
            kept = math.exp(now - then)  # the share of the noise's variance that the posterior keeps
            noise = math.sqrt(kept) * noise + math.sqrt(1 - kept) * fresh_noise()
        z = perturb(data, noise, torch.full_like(level, then))[0]
    return data
