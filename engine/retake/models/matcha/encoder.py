"""Glow-TTS's text encoder and duration predictor, with rotary positions."""

from itertools import pairwise

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from retake.models.e1.text import PhoneEmbedding
from retake.models.layers.attention import Attention
from retake.models.layers.transformer import Convolution, even_positions, normalise, rotary_angles, zeroed
from retake.models.matcha.shape import MatchaShape

TOKENS_PER_PHONE = 2
_TYPICAL_FRAMES = 4.0


class _Convolutions(nn.Module):
    def __init__(self, widths: list[int], kernel: int, outputs: int, dropout: float) -> None:
        super().__init__()
        self.layers = nn.ModuleList(Convolution(first, second, kernel) for first, second in pairwise(widths))
        self.dropout = nn.Dropout(dropout)
        self.leave = zeroed(nn.Linear(widths[-1], outputs))

    def forward(self, x: Tensor, valid: Tensor) -> Tensor:
        for layer in self.layers:
            x = self.dropout(F.relu(normalise(layer(x * valid))))
        return self.leave(x)


class _Layer(nn.Module):
    def __init__(self, shape: MatchaShape) -> None:
        super().__init__()
        width = shape.encoder_width
        self.attention = Attention(width, shape.heads, width // shape.heads, shape.dropout)
        self.expand = Convolution(width, 4 * width, 3)
        self.contract = zeroed(Convolution(4 * width, width, 3))
        self.dropout = nn.Dropout(shape.dropout)

    def forward(self, x: Tensor, valid: Tensor, angles: Tensor) -> Tensor:
        h = normalise(x)
        x = x + self.dropout(self.attention(h, h, valid, angles))
        return x + self.dropout(self.contract(F.relu(self.expand(normalise(x) * valid)) * valid))


class TextEncoder(nn.Module):
    def __init__(self, shape: MatchaShape, channels: int) -> None:
        super().__init__()
        width = shape.encoder_width
        self.head_width = width // shape.heads
        self.phones = PhoneEmbedding(width)
        self.blank = nn.Parameter(torch.randn(width))
        self.prenet = _Convolutions([width] * 4, 5, width, shape.dropout)
        self.layers = nn.ModuleList(_Layer(shape) for _ in range(shape.encoder_depth))
        self.leave = zeroed(nn.Linear(width, channels))
        self.durations = _Convolutions([width, shape.duration_width, shape.duration_width], 3, 1, shape.dropout)

    def forward(self, phones: Tensor, valid: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """For each phone and the blank that follows it: the mean frame, the log duration, and `valid`."""
        x = self.phones(phones)
        x = torch.stack([x, self.blank.expand_as(x)], dim=2).flatten(1, 2)
        valid = valid.repeat_interleave(TOKENS_PER_PHONE, dim=1)
        x = x + self.prenet(x, valid)
        angles = rotary_angles(even_positions(x), self.head_width)
        for layer in self.layers:
            x = layer(x, valid, angles)
        x = normalise(x)
        log_durations = self.durations(x.detach(), valid).float() + torch.tensor(_TYPICAL_FRAMES).log()
        return self.leave(x).float(), log_durations, valid
