"""Monotonic alignments of labels to frames: the best one, and the sum over all."""

import torch
import torch.nn.functional as F
from monotonic_alignment_search import maximum_path
from torch import Tensor


def best_path(scores: Tensor, tokens_valid: Tensor, frames_valid: Tensor) -> Tensor:
    """The ones and zeros that give each frame a token, in order and skipping none, for the highest total.

    `scores` and the result are (batch, tokens, frames). The masks are (batch, length, 1).
    """
    with torch.no_grad():
        return maximum_path(scores.float().contiguous(), tokens_valid * frames_valid.transpose(1, 2))


def ctc_loss(scores: Tensor, labels: Tensor, frames_valid: Tensor, labels_valid: Tensor, blank: int) -> Tensor:
    """For each label, on the mean. A row with too few frames for its labels costs nothing.

    `scores` are (batch, frames, classes) logits, and `labels` (batch, length). The masks are (batch, length, 1).
    """
    where = scores.device if scores.is_cuda else "cpu"  # MPS has no CTC
    log_probabilities = scores.float().log_softmax(dim=-1).transpose(0, 1).to(where)
    frames, counts = (valid.sum(dim=(1, 2)).long().to(where) for valid in (frames_valid, labels_valid))
    return F.ctc_loss(log_probabilities, labels.to(where), frames, counts, blank, zero_infinity=True).to(scores.device)
