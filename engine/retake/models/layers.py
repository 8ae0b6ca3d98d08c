"""Transformer blocks with rotary positions."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

TIME_WIDTH = 64
_ROTARY_BASE = 200.0
_REACH = 80  # tokens; attention stays within the distances that training shows it
_LOCAL_KERNEL = 5


def zeroed(layer: nn.Linear) -> nn.Linear:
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
        angles = t * torch.logspace(0, 1.5, 16, device=t.device)
        return F.silu(self.project(torch.cat([angles.sin(), angles.cos()], dim=-1)))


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

    def forward(self, x: Tensor, angles: Tensor, reach: Tensor | None, time: Tensor | None) -> Tensor:
        batch, length, width = x.shape
        modulation = self.modulation(time).chunk(4, dim=-1) if self.modulation else None
        h = normalise(x)
        if modulation:
            h = h * (1 + modulation[0]) + modulation[1]
        q, k, v = self.qkv(h).view(batch, length, 3, self.heads, -1).permute(2, 0, 3, 1, 4)
        h = F.scaled_dot_product_attention(rotate(q, angles), rotate(k, angles), v, reach)
        x = x + self.attended(h.transpose(1, 2).reshape(batch, length, width))
        h = normalise(x)
        if modulation:
            h = h * (1 + modulation[2]) + modulation[3]
        for weight, shifted in zip(self.local, neighbours(h, _LOCAL_KERNEL), strict=True):
            h = torch.addcmul(h, weight, shifted)
        return x + self.contract(F.silu(self.expand(h)))


class Transformer(nn.Module):
    def __init__(self, width: int, heads: int, depth: int, timed: bool = False) -> None:
        super().__init__()
        self.head_width = width // heads
        self.blocks = nn.ModuleList(Block(width, heads, timed) for _ in range(depth))

    def forward(self, x: Tensor, positions: Tensor, time: Tensor | None = None) -> Tensor:
        """x is (batch, length, width), positions (batch, length), time (batch, 1, TIME_WIDTH)."""
        angles = rotary_angles(positions, self.head_width)
        reach = None
        if x.shape[1] > _REACH:
            index = torch.arange(x.shape[1], device=x.device)
            reach = (index[:, None] - index).abs() < _REACH
        for block in self.blocks:
            x = block(x, angles, reach, time)
        return normalise(x)


def even_positions(x: Tensor) -> Tensor:
    return torch.arange(x.shape[1], device=x.device, dtype=x.dtype).expand(len(x), -1)
