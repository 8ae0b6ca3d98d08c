"""How a take is to be drawn."""

from typing import NamedTuple

import torch
from torch import Tensor


class Sampling(NamedTuple):
    source: torch.Generator
    temperature: float | Tensor = 1.0  # of the noise: one for all channels, or one for each
    steps: int | None = None  # None for the model's usual way: one step, if it has been distilled

    @classmethod
    def seeded(cls, seed: int, temperature: float | Tensor = 1.0, steps: int | None = None) -> "Sampling":
        return cls(torch.Generator().manual_seed(seed), temperature, steps)

    def noise(self, like: Tensor) -> Tensor:
        """Drawn on the CPU, so that a seed means the same noise on every device."""
        return (self.temperature * torch.randn(like.shape, generator=self.source)).to(like.device)
