"""A summary of a voice, by which one speaker is told from another."""

from dataclasses import dataclass

import numpy as np

from retake.text.phonetics.phones import PHONES
from retake.vocoder import world
from retake.vocoder.script import Speech

_CEPSTRA = slice(1, 32)


@dataclass(frozen=True)
class Timbre:
    counts: np.ndarray  # of each phone's frames
    sums: np.ndarray  # (phones, cepstra)
    pitches: np.ndarray

    @classmethod
    def of(cls, speech: Speech) -> "Timbre":
        phone = speech.script.frame_phones
        membership = (phone == np.arange(1, len(PHONES))[:, None]).astype(np.float32)
        cepstra = speech.frames[:, _CEPSTRA] * np.sqrt(np.arange(_CEPSTRA.start, _CEPSTRA.stop))
        voiced = speech.frames[(phone > 0) & world.is_voiced(speech.frames)]
        return cls(membership.sum(axis=1), membership @ cepstra, voiced[:, world.PITCH])

    def __add__(self, other: "Timbre") -> "Timbre":
        return Timbre(self.counts + other.counts, self.sums + other.sums, np.append(self.pitches, other.pitches))

    def distance(self, other: "Timbre") -> float:
        """How far the two differ when they say the same phones. One speaker is usually under 1."""
        weights = np.minimum(np.minimum(self.counts, other.counts), 12.0)
        if not (weights.any() and len(self.pitches) and len(other.pitches)):
            return 0.0
        mine, theirs = (side.sums / np.maximum(side.counts, 1)[:, None] for side in (self, other))
        offset = weights @ (mine - theirs) / weights.sum()
        # Few shared frames make a noisy offset, which must not pass for another voice.
        gap = np.mean(offset**2) / (0.05 + 3.0 / weights.sum())
        return float(np.sqrt(gap + ((np.median(self.pitches) - np.median(other.pitches)) / 0.5) ** 2))
