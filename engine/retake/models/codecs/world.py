"""WORLD frames, which need no weights and are learnt soonest."""

import numpy as np
import torch

from retake.audio.time import SPEECH_RATE
from retake.models.codecs.codec import CPU, Codec
from retake.vocoder import world


class World(Codec):
    rate, hop, channels, importance = SPEECH_RATE, world.HOP, world.WIDTH, world.IMPORTANCE

    def encode(self, samples: np.ndarray, device: torch.device = CPU) -> np.ndarray:
        return world.analyse(samples)

    def decode(self, frames: np.ndarray, device: torch.device = CPU) -> np.ndarray:
        return world.synthesise(frames)
