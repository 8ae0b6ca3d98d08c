"""The flow's U-Net: residual blocks, each followed by a transformer layer with no positions."""

import torch
from torch import Tensor, nn

from retake.models.layers.attention import Attention
from retake.models.layers.transformer import Convolution, DeepTimeEmbedding, normalise, zeroed
from retake.models.layers.unet import ResidualBlock, UNet
from retake.models.matcha.shape import MatchaShape
from retake.models.maths import flow


class SnakeBeta(nn.Module):
    """x + sin²(αx) / β, with α and β learnt as logs."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.log_alpha = nn.Parameter(torch.zeros(width))
        self.log_beta = nn.Parameter(torch.zeros(width))

    def forward(self, x: Tensor) -> Tensor:
        return x + torch.sin(x * self.log_alpha.exp()).square() * (-self.log_beta).exp()


class _Block(nn.Module):
    def __init__(self, shape: MatchaShape, inputs: int) -> None:
        super().__init__()
        width = shape.width
        self.residual = ResidualBlock(inputs, width, 4 * width, time_scales=False)
        self.attention = Attention(width, shape.heads, shape.head_width, shape.dropout)
        self.expand = nn.Linear(width, 4 * width)
        self.snake = SnakeBeta(4 * width)
        self.contract = zeroed(nn.Linear(4 * width, width))

    def forward(self, x: Tensor, valid: Tensor, time: Tensor) -> Tensor:
        x = self.residual(x, valid, time)
        h = normalise(x)
        x = x + self.attention(h, h, valid)
        return x + self.contract(self.snake(self.expand(normalise(x))))


class Decoder(nn.Module):
    def __init__(self, shape: MatchaShape, channels: int) -> None:
        super().__init__()
        self.time = DeepTimeEmbedding(4 * shape.width)
        self.enter = Convolution(2 * channels, shape.width, 3)
        self.unet = UNet(shape.width, levels=2, depth=1, block=lambda inputs: _Block(shape, inputs))
        self.middle = nn.ModuleList(_Block(shape, shape.width) for _ in range(shape.middle_depth))
        self.leave = zeroed(Convolution(shape.width, channels, 3))

    def forward(self, x_t: Tensor, t: Tensor, mean: Tensor, valid: Tensor) -> Tensor:
        """The velocity, in `flow`'s direction of time."""
        time = self.time(t)

        def middle(h: Tensor, short_valid: Tensor) -> Tensor:
            for block in self.middle:
                h = block(h, short_valid, time)
            return h

        h = self.unet(self.enter(torch.cat([x_t, mean], dim=-1) * valid), valid, time, middle)
        return flow.gaussian_velocity(x_t, t, mean) + self.leave(h * valid)
