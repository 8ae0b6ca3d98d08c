"""The U-Audio Transformer: a U-Net shortens the frames, and a transformer that reads the text works in its middle."""

from typing import NamedTuple

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from retake.models.layers.attention import Attention
from retake.models.layers.transformer import Convolution, DeepTimeEmbedding, normalise, sinusoids, zeroed
from retake.models.layers.unet import ResidualBlock, UNet
from retake.models.maths.diffusion import signal_and_noise
from retake.models.sesd.shape import SesdShape

_REGISTERS = 8
_POSITION_WIDTH = 64


class Text(NamedTuple):
    features: Tensor  # (batch, bytes, text width)
    valid: Tensor  # (batch, bytes, 1); all zero where the text is dropped


def _perceptron(inputs: int, outputs: int) -> nn.Module:
    width = 2 * _POSITION_WIDTH
    return nn.Sequential(
        nn.Linear(inputs, width), nn.SiLU(), nn.Linear(width, width), nn.SiLU(), nn.Linear(width, outputs)
    )


def _places(valid: Tensor) -> Tensor:
    """How far through its own sequence each item is, as sinusoids."""
    through = (valid.cumsum(dim=1) - 0.5) / valid.sum(dim=1, keepdim=True).clamp(min=1)
    return sinusoids(through, _POSITION_WIDTH, fastest=200)


class DynamicPositionBias(nn.Module):
    def __init__(self, heads: int) -> None:
        super().__init__()
        self.of_offset = _perceptron(1, heads)

    def forward(self, length: int, device: torch.device) -> Tensor:
        """(heads, registers + length, registers + length). Registers are nowhere, and have no bias."""
        offsets = torch.arange(1.0 - length, length, device=device)[:, None]
        biases, index = self.of_offset(offsets.sign() * offsets.abs().log1p()), torch.arange(length, device=device)
        return F.pad(biases[index[:, None] - index + length - 1].permute(2, 0, 1), (_REGISTERS, 0, _REGISTERS, 0))


class _Layer(nn.Module):
    def __init__(self, shape: SesdShape) -> None:
        super().__init__()
        width, head_width = shape.width, shape.width // shape.heads
        self.attention = Attention(width, shape.heads, head_width, shape.dropout)
        self.reading = Attention(width, shape.heads, head_width, shape.dropout, shape.text_width)
        self.timing = zeroed(nn.Linear(4 * width, 2 * width))
        self.expand = nn.Linear(width, 4 * width)
        self.dropout = nn.Dropout(shape.dropout)
        self.contract = zeroed(nn.Linear(4 * width, width))

    def forward(self, x: Tensor, valid: Tensor, time: Tensor, bias: Tensor, text: Text, places: Tensor) -> Tensor:
        h = normalise(x)
        x = x + self.attention(h, h, valid, bias=bias)
        x = x + self.reading(normalise(x), text.features, text.valid, key_shift=places)
        scale, shift = self.timing(time).chunk(2, dim=-1)
        return x + self.contract(self.dropout(F.gelu(self.expand(normalise(x) * (1 + scale) + shift))))


class UAudioTransformer(nn.Module):
    def __init__(self, shape: SesdShape, channels: int) -> None:
        super().__init__()
        width = shape.width
        self.time = DeepTimeEmbedding(4 * width)
        self.enter = Convolution(channels, width, 3)
        self.corrupted = nn.Parameter(torch.randn(width))
        self.unet = UNet(
            width, shape.levels, shape.level_depth, lambda inputs: ResidualBlock(inputs, width, 4 * width, True)
        )
        self.registers = nn.Parameter(torch.randn(_REGISTERS, width))
        self.no_text = nn.Parameter(torch.randn(1, shape.text_width))
        self.position_bias = DynamicPositionBias(shape.heads)
        self.text_places = _perceptron(_POSITION_WIDTH, width)
        # Not in the paper: a frame that knows its own place learns much sooner where in the text to look.
        self.frame_places = nn.Linear(_POSITION_WIDTH, width)
        self.layers = nn.ModuleList(_Layer(shape) for _ in range(shape.depth))
        self.leave = zeroed(Convolution(width, channels, 3))

    def _transform(self, x: Tensor, valid: Tensor, time: Tensor, text: Text) -> Tensor:
        bias = self.position_bias(x.shape[1], x.device)
        x = torch.cat([self.registers.expand(len(x), -1, -1), x + self.frame_places(_places(valid))], dim=1)
        places = F.pad(self.text_places(_places(text.valid)), (0, 0, 1, 0))
        features = torch.cat([self.no_text.expand(len(x), -1, -1), text.features], dim=1)
        text = Text(features, F.pad(text.valid, (0, 0, 1, 0), value=1))
        valid = F.pad(valid, (0, 0, _REGISTERS, 0), value=1)
        for layer in self.layers:
            x = layer(x, valid, time, bias, text, places)
        return x[:, _REGISTERS:]

    def forward(self, z: Tensor, level: Tensor, hole: Tensor, valid: Tensor, text: Text) -> Tensor:
        """v, for frames `z` that are noisy where `hole` is 1 and clean elsewhere."""
        time = self.time(signal_and_noise(level)[0])
        x = self.enter(z * valid) + hole * self.corrupted
        x = self.unet(x, valid, time, lambda short, short_valid: self._transform(short, short_valid, time, text))
        return self.leave(x * valid).float()
