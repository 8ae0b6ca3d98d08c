"""A one-dimensional U-Net. Sequences are (batch, length, channels), and `valid` is 0 on their padding."""

from collections.abc import Callable

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from retake.models.layers.transformer import Convolution, normalise, stack_frames, zeroed


class ResidualBlock(nn.Module):
    """Each frame is normalised alone, where the papers use GroupNorm, so that padding changes nothing."""

    def __init__(self, inputs: int, width: int, time_width: int, time_scales: bool) -> None:
        super().__init__()
        self.expand = Convolution(inputs, width, 3)
        self.timing = nn.Linear(time_width, (1 + time_scales) * width)
        self.contract = zeroed(Convolution(width, width, 3))
        self.shortcut = nn.Identity() if inputs == width else nn.Linear(inputs, width)

    def forward(self, x: Tensor, valid: Tensor, time: Tensor) -> Tensor:
        h = normalise(self.expand(F.silu(normalise(x)) * valid))
        shift, *scales = self.timing(time).split(h.shape[-1], dim=-1)
        h = h * (1 + sum(scales)) + shift
        return self.shortcut(x) + self.contract(F.silu(h) * valid)


class UNet(nn.Module):
    """Halves the length between `levels`. `block(inputs)` makes a module that maps (x, valid, time) to `width`."""

    def __init__(self, width: int, levels: int, depth: int, block: Callable[[int], nn.Module]) -> None:
        super().__init__()
        self.levels, self.depth = levels, depth
        self.down = nn.ModuleList(block(width) for _ in range(levels * depth))
        self.up = nn.ModuleList(block(2 * width) for _ in range(levels * depth))
        self.halve = nn.ModuleList(nn.Linear(2 * width, width) for _ in range(levels - 1))
        self.double_up = nn.ModuleList(Convolution(width, width, 3) for _ in range(levels - 1))

    def forward(self, x: Tensor, valid: Tensor, time: Tensor, middle: Callable[[Tensor, Tensor], Tensor]) -> Tensor:
        """`middle` is given the shortest sequence and its `valid`."""
        length = x.shape[1]
        x, valid = (F.pad(part, (0, 0, 0, -length % 2 ** (self.levels - 1))) for part in (x, valid))
        skips = []
        for index, block in enumerate(self.down):
            if index and index % self.depth == 0:
                x, valid = self.halve[index // self.depth - 1](stack_frames(x * valid, 2)), valid[:, ::2]
            x = block(x, valid, time)
            skips.append((x, valid))
        x = middle(x, valid)
        for index, block in enumerate(self.up):
            skip, valid = skips.pop()
            if index and index % self.depth == 0:
                x = self.double_up[index // self.depth - 1](x.repeat_interleave(2, dim=1) * valid)
            x = block(torch.cat([x, skip], dim=-1), valid, time)
        return normalise(x[:, :length])
