"""Monotonic alignment search."""

import torch
from monotonic_alignment_search import maximum_path
from torch import Tensor


def best_path(scores: Tensor, tokens_valid: Tensor, frames_valid: Tensor) -> Tensor:
    """The ones and zeros that give each frame a token, in order and skipping none, for the highest total.

    `scores` and the result are (batch, tokens, frames). The masks are (batch, length, 1).
    """
    with torch.no_grad():
        return maximum_path(scores.float().contiguous(), tokens_valid * frames_valid.transpose(1, 2))
