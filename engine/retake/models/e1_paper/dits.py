"""The paper's two diffusion transformers, which see the noise and their conditions together."""

from typing import NamedTuple

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from retake.models.e1.cascade import TOKEN_WIDTH
from retake.models.e1.text import FRAMES_PER_TOKEN, PhoneEmbedding
from retake.models.layers.transformer import (
    TimeEmbedding,
    Transformer,
    even_positions,
    stack_frames,
    unstack_frames,
    zeroed,
)
from retake.models.maths import flow

_GENERATOR_TIME = 0.9  # at 1 a teacher ignores its noise, which would leave DMD nothing to start from
_SEPARATION = 2  # blanks, so that a block's view of its neighbours never spans the text and the speech


class Prompt(NamedTuple):
    known: Tensor  # (batch, length, channels); not read inside the hole
    hole: Tensor  # (batch, length, 1)
    valid: Tensor  # (batch, length, 1)
    source: Tensor  # what is to be said: phones, or tokens
    source_valid: Tensor


def fractional_positions(text_valid: Tensor, speech_valid: Tensor) -> Tensor:
    """Text counts in whole numbers, and speech covers the same range in steps of n_text / n_speech."""
    step = text_valid.sum(dim=1) / speech_valid.sum(dim=1)
    return torch.cat([even_positions(text_valid), step * even_positions(speech_valid)], dim=1)


class PromptedDenoiser(nn.Module):
    def correction(self, marked: Tensor, t: Tensor, prompt: Prompt) -> Tensor:
        """To the velocity of Gaussian data. `marked` is the sequence with the hole as one more channel."""
        raise NotImplementedError

    def forward(self, x_t: Tensor, t: Tensor, prompt: Prompt) -> Tensor:
        """The estimate of the data."""
        inside = prompt.hole > 0
        marked = torch.cat([torch.where(inside, x_t, prompt.known), prompt.hole], dim=-1) * prompt.valid
        velocity = flow.gaussian_velocity(x_t, t) + self.correction(marked, t, prompt)
        return torch.where(inside, x_t - t * velocity, prompt.known)

    def given(self, prompt: Prompt) -> flow.Denoise:
        return lambda x_t, t: self(x_t, t, prompt)

    def flow_loss(self, data: Tensor, prompt: Prompt, time_shift: float = 0.0) -> Tensor:
        errors = flow.velocity_error(self.given(prompt), data, flow.draw_times(data, time_shift))
        return flow.masked_mean(errors, prompt.hole)

    def generate(self, noise: Tensor, prompt: Prompt) -> Tensor:
        """One step from noise to data."""
        return self(_GENERATOR_TIME * noise, noise.new_full((len(noise), 1, 1), _GENERATOR_TIME), prompt)

    def draw(self, prompt: Prompt) -> Tensor:
        return self.generate(torch.randn_like(prompt.known), prompt)


class TextToTokenDenoiser(PromptedDenoiser):
    """Attends over the phones and the tokens as one sequence, and is told nothing of their timing."""

    def __init__(self, width: int, heads: int, depth: int) -> None:
        super().__init__()
        self.time = TimeEmbedding()
        self.phones = PhoneEmbedding(width)
        self.enter = nn.Linear(TOKEN_WIDTH + 1, width)
        self.transformer = Transformer(width, heads, depth, timed=True, reach=None)
        self.leave = zeroed(nn.Linear(width, TOKEN_WIDTH))

    def correction(self, marked: Tensor, t: Tensor, prompt: Prompt) -> Tensor:
        text = F.pad(self.phones(prompt.source), (0, 0, 0, _SEPARATION))
        text_valid = F.pad(prompt.source_valid, (0, 0, 0, _SEPARATION))
        x, valid = torch.cat([text, self.enter(marked)], dim=1), torch.cat([text_valid, prompt.valid], dim=1)
        h = self.transformer(x, fractional_positions(text_valid, prompt.valid), self.time(t), valid)
        return self.leave(h[:, text.shape[1] :])


class TokenToFrameDenoiser(PromptedDenoiser):
    """A transformer over stacked frames, then convolutions over time and frequency."""

    def __init__(self, width: int, heads: int, depth: int, channels: int, planes: int) -> None:
        super().__init__()
        self.time = TimeEmbedding()
        self.enter = nn.Linear(FRAMES_PER_TOKEN * (channels + 1) + TOKEN_WIDTH, width)
        self.transformer = Transformer(width, heads, depth, timed=True, reach=None)
        self.leave = zeroed(nn.Linear(width, FRAMES_PER_TOKEN * channels * planes))
        self.convolutions = nn.ModuleList(nn.Conv2d(planes + extra, planes, 3, padding=1) for extra in (2, 0))
        self.finish = nn.Conv2d(planes, 1, 3, padding=1)

    def correction(self, marked: Tensor, t: Tensor, prompt: Prompt) -> Tensor:
        x = self.enter(torch.cat([stack_frames(marked, FRAMES_PER_TOKEN), prompt.source], dim=-1))
        h = self.leave(self.transformer(x, even_positions(x), self.time(t), prompt.source_valid))
        frames, valid = marked[:, None, :, :-1], prompt.valid[:, None]
        planes = unstack_frames(h, FRAMES_PER_TOKEN).unflatten(-1, (frames.shape[-1], -1)).permute(0, 3, 1, 2)
        h = torch.cat([planes, frames, frames * t[:, None]], dim=1)
        for convolution in self.convolutions:
            h = F.silu(convolution(h * valid))
        return planes[:, 0] + self.finish(h * valid)[:, 0]
