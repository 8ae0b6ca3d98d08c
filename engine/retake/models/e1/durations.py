"""The masked duration predictor."""

import torch
from torch import Tensor, nn

from retake.models.e1.text import PhoneEmbedding
from retake.models.layers import Transformer, even_positions, zeroed

_TYPICAL_FRAMES = 8
_LONGEST_FRAMES = 60  # a longer pause says no more about the pace


class DurationPredictor(nn.Module):
    def __init__(self, width: int, heads: int, depth: int) -> None:
        super().__init__()
        self.phones = PhoneEmbedding(width)
        self.timing = nn.Linear(2, width)
        self.transformer = Transformer(width, heads, depth)
        self.leave = zeroed(nn.Linear(width, 1))

    def forward(self, phones: Tensor, durations: Tensor, hidden: Tensor) -> Tensor:
        """Frames for each of (batch, length, 3) phones. `durations` is not read where `hidden` is true."""
        seen = torch.where(hidden, 0.0, 2 * (durations.clamp(1, _LONGEST_FRAMES) / _TYPICAL_FRAMES).log())
        x = self.phones(phones) + self.timing(torch.stack([seen, hidden.float()], dim=-1))
        return _TYPICAL_FRAMES * self.leave(self.transformer(x, even_positions(x)))[..., 0].float().exp()


def duration_losses(predicted: Tensor, durations: Tensor, hidden: Tensor) -> dict[str, Tensor]:
    """E1's L1 loss on the hidden total, and one for each phone that shares the total out."""
    durations = durations.clamp(1, _LONGEST_FRAMES)
    total_error = ((predicted - durations) * hidden).sum(dim=1).abs()
    return {
        "total": (total_error / (durations * hidden).sum(dim=1).clamp(min=1)).mean(),
        "phones": 4 * ((predicted / durations).log().square() * hidden).sum() / hidden.sum().clamp(min=1),
    }
