"""From mono samples to frames, and back."""

from abc import ABC, abstractmethod

import numpy as np
import torch

CPU = torch.device("cpu")


class Codec(ABC):
    rate: int
    hop: int  # samples a frame
    channels: int
    importance: np.ndarray | float = 1.0  # of each channel

    def __init__(self, weights: str = "") -> None:
        """`weights` is a hub name or a folder. They are loaded on first use."""
        self.weights = weights

    @property
    def frame_rate(self) -> float:
        return self.rate / self.hop

    @abstractmethod
    def encode(self, samples: np.ndarray, device: torch.device = CPU) -> np.ndarray:
        """(len(samples) // hop, channels)."""

    @abstractmethod
    def decode(self, frames: np.ndarray, device: torch.device = CPU) -> np.ndarray:
        """`hop` samples for each frame."""
