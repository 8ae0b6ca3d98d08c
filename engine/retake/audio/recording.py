"""A decoded recording."""

import mmap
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

    def release(self) -> None:
        """Give back the memory of what has been read, so that a pass over hours holds only the latest part."""
        mapping = self.samples.base
        while isinstance(mapping, np.ndarray):
            mapping = mapping.base
        if isinstance(mapping, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
            mapping.madvise(mmap.MADV_DONTNEED)
