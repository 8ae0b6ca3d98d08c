"""What the networks are told about a hole in speech. Training and editing both build it here."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from retake.models.codecs import world
from retake.models.e1.exemplars import find_exemplars
from retake.models.script import Speech

_TYPICAL_PITCH = np.log(160.0)
_TYPICAL_LEVEL = -10.0
CUES = 7


@dataclass(frozen=True)
class Centre:
    """A speaker's mean frame. The networks see only departures from it."""

    mean: np.ndarray
    pitch_range: float

    @classmethod
    def of(cls, speech: Speech) -> "Centre":
        spoken = speech.frames[np.repeat(~speech.script.pauses, speech.script.durations)]
        mean = np.zeros(world.WIDTH, np.float32)
        mean[0] = _TYPICAL_LEVEL
        if len(spoken):
            mean = spoken.mean(axis=0, dtype=np.float32)
        pitch = spoken[world.is_voiced(spoken), world.PITCH]
        low, middle, high = np.quantile(pitch, [0.16, 0.5, 0.84]) if len(pitch) else [_TYPICAL_PITCH] * 3
        mean[world.PITCH], mean[world.VOICING] = middle, 0.5
        return cls(mean, float(high - low))

    @property
    def pitch_cue(self) -> float:
        """How high the voice is, as the networks are told."""
        return float(3 * (self.mean[world.PITCH] - _TYPICAL_PITCH))

    def remove(self, frames: np.ndarray) -> np.ndarray:
        return np.clip((frames - self.mean) * world.IMPORTANCE, -12, 12)

    def restore(self, centred: np.ndarray) -> np.ndarray:
        return centred / world.IMPORTANCE + self.mean


class Conditions(NamedTuple):
    phones: Tensor  # (batch, frames, 3): each frame's phone
    cues: Tensor  # (batch, frames, CUES): timing, the exemplars' fit, the speaker's pitch
    positions: Tensor  # (batch, frames): the phone's index plus the way through it
    exemplars: Tensor  # (batch, frames, 2, world.WIDTH), zero outside the hole
    known: Tensor  # (batch, frames, world.WIDTH), zero inside the hole
    hole: Tensor  # (batch, frames, 1)

    @classmethod
    def batch(cls, examples: Sequence["Conditions"]) -> "Conditions":
        return cls(*(torch.cat(column) for column in zip(*examples, strict=True)))

    def to(self, device: torch.device) -> "Conditions":
        return Conditions(*(tensor.to(device) for tensor in self))

    def of_another_voice(self, change: Tensor, pitch_shift: float) -> "Conditions":
        """With every frame multiplied by the matrix `change`, and the speaker's log pitch shifted."""
        cues = self.cues.clone()
        cues[..., 5] += 3 * pitch_shift
        return self._replace(cues=cues, exemplars=self.exemplars @ change, known=self.known @ change)


def describe_hole(speech: Speech, hole: slice | np.ndarray, reference: Speech, centre: Centre) -> Conditions:
    """A batch of one. The frames of `speech` that `hole` picks are never read."""
    owner, progress = speech.script.timeline()
    missing = np.zeros(len(owner), bool)
    missing[hole] = True
    exemplars = np.zeros((len(owner), 2, world.WIDTH), np.float32)
    cues = np.zeros((len(owner), CUES), np.float32)
    found, cues[missing, :2] = find_exemplars(speech.script, missing, reference)
    exemplars[missing] = centre.remove(found) if len(reference.script) else 0
    cues[:, 2] = np.cos(np.pi * progress)
    cues[:, 3] = np.cos(2 * np.pi * progress)
    cues[:, 4] = 1.5 * np.log(np.minimum(speech.script.durations[owner], 40) / 8)
    cues[:, 5] = centre.pitch_cue
    cues[:, 6] = 5 * (centre.pitch_range - 0.35)
    known = np.where(missing[:, None], np.float32(0), centre.remove(speech.frames))
    real = (cues, owner + progress, exemplars, known, missing[:, None])
    return Conditions(
        torch.from_numpy(speech.script.phones[owner])[None],
        *(torch.from_numpy(array.astype(np.float32, copy=False))[None] for array in real),
    )
