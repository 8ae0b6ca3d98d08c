"""Small layers, and transformer blocks with rotary positions. Sequences are (batch, length, channels)."""

import math
from typing import TypeVar

import torch
import torch.nn.functional as F
from torch import Tensor, nn

TIME_WIDTH = 64
_ROTARY_BASE = 200.0
REACH = 80  # tokens; attention stays within the distances that training shows it
_LOCAL_KERNEL = 5
_Layer = TypeVar("_Layer", bound=nn.Module)


def zeroed(layer: _Layer) -> _Layer:
    for parameter in layer.parameters():
        nn.init.zeros_(parameter)
    return layer


def normalise(x: Tensor) -> Tensor:
    return F.layer_norm(x, x.shape[-1:])


def stack_frames(x: Tensor, count: int) -> Tensor:
    """(batch, length, channels) to (batch, length / count, count * channels)."""
    return x.reshape(len(x), -1, count * x.shape[-1])


def unstack_frames(x: Tensor, count: int) -> Tensor:
    return x.reshape(len(x), -1, x.shape[-1] // count)


def neighbours(x: Tensor, count: int) -> list[Tensor]:
    """`count` copies of (batch, length, channels), shifted in time about the centre."""
    padded = F.pad(x, (0, 0, count // 2, count // 2))
    return [padded[:, shift : shift + x.shape[1]] for shift in range(count)]


def convolve(layer: nn.Module, picture: Tensor) -> Tensor:
    """Of (batch, frames, bands, channels), the layout in which a CPU is quickest."""
    return layer(picture.permute(0, 3, 1, 2)).permute(0, 2, 3, 1)


def squared_distances(first: Tensor, second: Tensor) -> Tensor:
    """(batch, length of first, length of second)."""
    norms = first.square().sum(dim=2)[:, :, None] + second.square().sum(dim=2)[:, None]
    return norms - 2 * first @ second.transpose(1, 2)


def sinusoids(x: Tensor, width: int, fastest: float) -> Tensor:
    """Of a last dimension of one, at from 1 to `fastest` radians a unit."""
    angles = x * torch.logspace(0, math.log10(fastest), width // 2).to(x.device)  # MPS has no logspace
    return torch.cat([angles.sin(), angles.cos()], dim=-1)


class Convolution(nn.Linear):
    """Along the length. As one matrix it needs no transposes, and Muon can train it."""

    def __init__(self, inputs: int, outputs: int, kernel: int) -> None:
        super().__init__(kernel * inputs, outputs)
        self.kernel = kernel

    def forward(self, x: Tensor) -> Tensor:
        return super().forward(torch.cat(neighbours(x, self.kernel), dim=-1))


def rotate(x: Tensor, angles: Tensor) -> Tensor:
    first, second = x.chunk(2, dim=-1)
    cos, sin = angles.cos(), angles.sin()
    return torch.cat([first * cos - second * sin, first * sin + second * cos], dim=-1)


def rotary_angles(positions: Tensor, head_width: int) -> Tensor:
    """Fractional (batch, length) positions to (batch, 1, length, head_width / 2) angles."""
    exponents = torch.arange(0, head_width, 2, device=positions.device) / head_width
    return positions[:, None, :, None] * _ROTARY_BASE**-exponents


class TimeEmbedding(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.project = nn.Linear(32, TIME_WIDTH)

    def forward(self, t: Tensor) -> Tensor:
        return F.silu(self.project(sinusoids(t, 32, fastest=10**1.5)))


class DeepTimeEmbedding(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.layers = nn.Sequential(nn.Linear(128, width), nn.SiLU(), nn.Linear(width, width), nn.SiLU())

    def forward(self, t: Tensor) -> Tensor:
        return self.layers(sinusoids(t, 128, fastest=100))


class Block(nn.Module):
    """Attention, then a feed-forward layer that also sees its neighbours, which speeds up early training."""

    def __init__(self, width: int, heads: int, timed: bool) -> None:
        super().__init__()
        self.heads = heads
        self.qkv = nn.Linear(width, 3 * width, bias=False)
        self.attended = zeroed(nn.Linear(width, width, bias=False))
        self.local = nn.Parameter(0.2 * torch.randn(_LOCAL_KERNEL, width))
        self.expand = nn.Linear(width, 3 * width)
        self.contract = zeroed(nn.Linear(3 * width, width, bias=False))
        self.modulation = zeroed(nn.Linear(TIME_WIDTH, 4 * width)) if timed else None

    def forward(
        self, x: Tensor, angles: Tensor, mask: Tensor | None, time: Tensor | None, valid: Tensor | None
    ) -> Tensor:
        batch, length, width = x.shape
        modulation = self.modulation(time).chunk(4, dim=-1) if self.modulation else None
        h = normalise(x)
        if modulation:
            h = h * (1 + modulation[0]) + modulation[1]
        q, k, v = self.qkv(h).view(batch, length, 3, self.heads, -1).permute(2, 0, 3, 1, 4)
        h = F.scaled_dot_product_attention(rotate(q, angles), rotate(k, angles), v, mask)
        x = x + self.attended(h.transpose(1, 2).reshape(batch, length, width))
        h = normalise(x)
        if modulation:
            h = h * (1 + modulation[2]) + modulation[3]
        h = h if valid is None else h * valid
        for weight, shifted in zip(self.local, neighbours(h, _LOCAL_KERNEL), strict=True):
            h = torch.addcmul(h, weight, shifted)
        return x + self.contract(F.silu(self.expand(h)))


class Transformer(nn.Module):
    def __init__(self, width: int, heads: int, depth: int, timed: bool = False, reach: int | None = REACH) -> None:
        """A `reach` is for sequences with no padding."""
        super().__init__()
        self.head_width, self.reach = width // heads, reach
        self.blocks = nn.ModuleList(Block(width, heads, timed) for _ in range(depth))

    def forward(self, x: Tensor, positions: Tensor, time: Tensor | None = None, valid: Tensor | None = None) -> Tensor:
        """positions is (batch, length), time (batch, 1, TIME_WIDTH), and valid (batch, length, 1)."""
        angles = rotary_angles(positions, self.head_width)
        mask = None if valid is None else valid[:, None, None, :, 0] > 0
        if self.reach and x.shape[1] > self.reach:
            index = torch.arange(x.shape[1], device=x.device)
            mask = (index[:, None] - index).abs() < self.reach
        for block in self.blocks:
            x = block(x, angles, mask, time, valid)
        return normalise(x)


def even_positions(x: Tensor) -> Tensor:
    """In float32 whatever x is, since half precision cannot count far."""
    return torch.arange(x.shape[1], device=x.device, dtype=torch.float32).expand(len(x), -1)
