"""Whole utterances with their text, as the papers' models are trained on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence


@dataclass(frozen=True)
class Utterance:
    frames: np.ndarray  # (frames, channels) of some codec
    phones: np.ndarray  # (phones, 3), as in a script
    durations: np.ndarray  # frames for each phone; empty if it has not been aligned
    text: str  # the spoken words


def pad_batch(sequences: Sequence[Tensor]) -> tuple[Tensor, Tensor]:
    """The sequences padded with zeros, and (batch, length, 1) ones where they are not."""
    ones = [torch.ones(len(sequence), 1) for sequence in sequences]
    return pad_sequence(list(sequences), batch_first=True), pad_sequence(ones, batch_first=True)


class Utterances(NamedTuple):
    frames: Tensor  # (batch, frames, channels)
    frames_valid: Tensor  # (batch, frames, 1)
    phones: Tensor  # (batch, phones, 3)
    phones_valid: Tensor  # (batch, phones, 1)
    texts: list[str]

    @classmethod
    def of(cls, utterances: Sequence[Utterance], device: torch.device) -> "Utterances":
        frames, frames_valid, phones, phones_valid = (
            tensor.to(device)
            for column in ([u.frames for u in utterances], [u.phones for u in utterances])
            for tensor in pad_batch([torch.from_numpy(array) for array in column])
        )
        return cls(frames, frames_valid, phones, phones_valid, [utterance.text for utterance in utterances])


class Normaliser(nn.Module):
    """Centres each channel, and scales them all alike but for the codec's own weights."""

    mean: Tensor
    scale: Tensor

    def __init__(self, channels: int) -> None:
        super().__init__()
        self.register_buffer("mean", torch.zeros(channels))
        self.register_buffer("scale", torch.ones(channels))

    def fit(self, frames: np.ndarray, weights: np.ndarray | float) -> None:
        mean = frames.mean(axis=0)
        scale = weights / ((frames - mean) * weights).std() * np.ones_like(mean)
        # Rounded as a saved model's are, so that it is trained on what it will be loaded with.
        self.mean.copy_(torch.from_numpy(mean).half())
        self.scale.copy_(torch.from_numpy(scale).half())

    def remove(self, frames: Tensor) -> Tensor:
        return (frames - self.mean) * self.scale

    def restore(self, frames: Tensor) -> Tensor:
        return frames / self.scale + self.mean
