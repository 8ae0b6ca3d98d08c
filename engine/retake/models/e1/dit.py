"""An inpainting diffusion transformer, in two halves.

The context encoder sees only the conditions, and guesses the mean. The denoiser sees the noisy sequence too. So
the teacher, the one-step generator and DMD's critic are three small denoisers that share one encoding.
"""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from retake.models.e1.bands import FRAME_WIDTH, BandLayers
from retake.models.e1.shape import Shape
from retake.models.layers.transformer import (
    TIME_WIDTH,
    TimeEmbedding,
    Transformer,
    neighbours,
    stack_frames,
    unstack_frames,
    zeroed,
)
from retake.models.maths import flow
from retake.models.sampling import Sampling

_SPREAD = 0.6  # of the data about the encoded mean, roughly
_GENERATOR_TIME = 0.65  # at 1 a teacher ignores its noise, which would leave DMD nothing to start from
_DETAIL_WIDTH = 48  # channels a frame in the closing convolutions


class Encoding(NamedTuple):
    features: Tensor  # (batch, tokens, width)
    positions: Tensor  # (batch, tokens)
    mean: Tensor  # (batch, length, channels); the known values outside the hole
    hole: Tensor  # (batch, length, 1)

    def error(self, data: Tensor) -> Tensor:
        return flow.masked_mean((self.mean - data).square(), self.hole)


def _deviation(t: Tensor) -> Tensor:
    """Of x_t about its mean."""
    return torch.sqrt(((1 - t) * _SPREAD) ** 2 + t**2)


def stacked_context(known: Tensor, hole: Tensor, stack: int) -> Tensor:
    """What is known and where it is not, with a row a token."""
    return stack_frames(torch.cat([known * (1 - hole), hole], dim=-1), stack)


class ContextEncoder(nn.Module):
    def __init__(self, shape: Shape, depth: int, condition_width: int, channels: int, stack: int) -> None:
        super().__init__()
        self.stack = stack
        self.enter = nn.Linear(condition_width + stack * (channels + 1), shape.width)
        self.transformer = Transformer(shape.width, shape.heads, depth)
        self.leave = zeroed(nn.Linear(shape.width, stack * channels))

    def forward(
        self, condition: Tensor, positions: Tensor, known: Tensor, hole: Tensor, guess: Tensor | float = 0.0
    ) -> Encoding:
        """`condition` has a row a token; the mean is learnt as a correction to `guess`."""
        context = stacked_context(known, hole, self.stack)
        features = self.transformer(self.enter(torch.cat([condition, context], dim=-1)), positions)
        mean = guess + unstack_frames(self.leave(features), self.stack)
        return Encoding(features, positions, mean * hole + known * (1 - hole), hole)


class Denoiser(nn.Module, ABC):
    def __init__(self, shape: Shape, channels: int, stack: int, frame_width: int) -> None:
        super().__init__()
        self.stack = stack
        self.time = TimeEmbedding()
        self.enter = nn.Linear(shape.width + 2 * stack * channels, shape.width)
        self.transformer = Transformer(shape.width, shape.heads, shape.denoiser_depth, timed=True)
        self.leave = nn.Linear(shape.width, stack * frame_width)

    def forward(self, x_t: Tensor, t: Tensor, encoding: Encoding) -> Tensor:
        """The estimate of the data. Untrained, it is exact for Gaussian data about the encoded mean."""
        mean, time = encoding.mean.detach(), self.time(t)
        surprise = (x_t - (1 - t) * mean) / _deviation(t) * encoding.hole
        stacked = stack_frames(torch.cat([surprise, 0.5 * mean], dim=-1), self.stack)
        h = self.enter(torch.cat([encoding.features, stacked], dim=-1))
        h = unstack_frames(self.leave(self.transformer(h, encoding.positions, time)), self.stack)
        learnt = self._close(h, surprise, time, encoding)
        return mean + encoding.hole * _SPREAD / _deviation(t) * ((1 - t) * _SPREAD * surprise + t * learnt)

    @abstractmethod
    def _close(self, h: Tensor, surprise: Tensor, time: Tensor, encoding: Encoding) -> Tensor:
        """From the transformer's `frame_width` channels a frame to the data's."""

    def given(self, encoding: Encoding) -> flow.Denoise:
        return lambda x_t, t: self(x_t, t, encoding)

    def flow_loss(self, data: Tensor, encoding: Encoding, time_shift: float = 0.0) -> Tensor:
        t = flow.draw_times(data, time_shift)
        evened = flow.velocity_error(self.given(encoding), data, t) * _deviation(t) ** 2
        return flow.masked_mean(evened, encoding.hole)

    def generate(self, noise: Tensor, encoding: Encoding) -> Tensor:
        """One step from noise to data."""
        t = noise.new_full((len(noise), 1, 1), _GENERATOR_TIME)
        return self((1 - t) * encoding.mean + _deviation(t) * noise, t, encoding)

    def draw(self, encoding: Encoding) -> Tensor:
        return self.generate(torch.randn_like(encoding.mean), encoding)


class PlainDenoiser(Denoiser):
    """For channels of any kind."""

    def __init__(self, shape: Shape, channels: int, stack: int) -> None:
        super().__init__(shape, channels, stack, _DETAIL_WIDTH)
        self.detail = nn.Linear(3 * (_DETAIL_WIDTH + channels), 2 * _DETAIL_WIDTH)
        self.finish = zeroed(nn.Linear(3 * _DETAIL_WIDTH + 2 * _DETAIL_WIDTH, channels))
        self.smoothing = zeroed(nn.Linear(TIME_WIDTH, 5 * channels))

    def _close(self, h: Tensor, surprise: Tensor, time: Tensor, encoding: Encoding) -> Tensor:
        detail = F.silu(self.detail(torch.cat(neighbours(torch.cat([h, surprise], dim=-1), 3), dim=-1)))
        learnt = self.finish(torch.cat([*neighbours(h, 3), detail], dim=-1))
        for weight, shifted in zip(self.smoothing(time).chunk(5, -1), neighbours(surprise, 5), strict=True):
            learnt = torch.addcmul(learnt, weight, shifted)
        return learnt


class BandDenoiser(Denoiser):
    """For WORLD frames."""

    def __init__(self, shape: Shape, channels: int, stack: int) -> None:
        super().__init__(shape, channels, stack, FRAME_WIDTH)
        self.bands = BandLayers(shape.band_channels)

    def _close(self, h: Tensor, surprise: Tensor, time: Tensor, encoding: Encoding) -> Tensor:
        return self.bands(h, surprise, encoding.mean.detach(), time, encoding.hole)


class DiT(nn.Module):
    def __init__(self, shape: Shape, depth: int, condition_width: int, channels: int, stack: int) -> None:
        super().__init__()
        self.reader = ContextEncoder(shape, depth, condition_width, channels, stack)  # its name in saved weights
        kind = BandDenoiser if shape.band_channels else PlainDenoiser
        self.teacher: Denoiser = kind(shape, channels, stack)
        self.generator: Denoiser = kind(shape, channels, stack)

    def losses(self, data: Tensor, encoding: Encoding) -> dict[str, Tensor]:
        return {
            "mean": encoding.error(data),
            "flow": self.teacher.flow_loss(data, encoding),
        }

    def sample(self, encoding: Encoding, sampling: Sampling) -> Tensor:
        return sample_take(self, encoding, sampling.noise(encoding.mean), sampling.steps)


def sample_take(dit: Any, conditions: Any, noise: Tensor, steps: int | None) -> Tensor:
    """By the `generator` of `dit`, or in steps by its `teacher`."""
    if steps is None:
        return dit.generator.generate(noise, conditions)
    return flow.sample(dit.teacher.given(conditions), noise, steps)
