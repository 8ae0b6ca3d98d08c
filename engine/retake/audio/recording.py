"""A decoded recording."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from retake.audio.formats import SampleFormat


@dataclass(frozen=True, eq=False)
class Recording:
    path: Path
    samples: np.ndarray  # (length, channels), read-only, in the format's own type
    rate: int
    format: SampleFormat
    digest: str  # SHA-256 of the file

    @property
    def length(self) -> int:
        return len(self.samples)

    @property
    def channels(self) -> int:
        return self.samples.shape[1]

    def read(self, start: int, stop: int) -> np.ndarray:
        """(samples, channels) floats. The span is cut to the recording."""
        return self.format.to_float(self.samples[max(start, 0) : max(stop, 0)])
