"""Multi-head attention over a padded sequence, which may be another one."""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from retake.models.layers.transformer import rotate, zeroed


class Attention(nn.Module):
    def __init__(self, width: int, heads: int, head_width: int, dropout: float, source_width: int = 0) -> None:
        super().__init__()
        self.heads, self.dropout = heads, dropout
        self.query = nn.Linear(width, heads * head_width, bias=False)
        self.keys = nn.Linear(source_width or width, 2 * heads * head_width, bias=False)
        self.attended = zeroed(nn.Linear(heads * head_width, width, bias=False))

    def _split(self, x: Tensor) -> Tensor:
        return x.unflatten(-1, (self.heads, -1)).transpose(1, 2)

    def forward(
        self,
        x: Tensor,
        source: Tensor,
        valid: Tensor,
        angles: Tensor | None = None,
        bias: Tensor | None = None,
        key_shift: Tensor | None = None,
    ) -> Tensor:
        """`valid` is (batch, source length, 1). `bias` is added to the logits, and `key_shift` to the keys."""
        keys, values = self.keys(source).chunk(2, dim=-1)
        q, k, v = map(self._split, (self.query(x), keys if key_shift is None else keys + key_shift, values))
        if angles is not None:
            q, k = rotate(q, angles), rotate(k, angles)
        mask = valid[:, None, None, :, 0] > 0
        if bias is not None:
            mask = torch.where(mask, bias, -torch.inf)
        h = F.scaled_dot_product_attention(q, k, v, mask, self.dropout if self.training else 0.0)
        return self.attended(h.transpose(1, 2).flatten(2))
