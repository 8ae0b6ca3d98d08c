"""The records of an edit: a take as it is made, and as it is kept."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from retake.align.words import Word

GENERATED = "generated"  # by the voice model; every other method uses only the recording's own sound
BORROWED = "borrowed"
MOVED = "moved"
CUT = "cut"
ROOM_TONE = "room tone"


class Span(NamedTuple):
    """How some samples were made. Spans may overlap: generated words that are moved are both."""

    start: int
    end: int
    method: str

    def moved(self, by: int) -> "Span":
        return Span(self.start + by, self.end + by, self.method)


@dataclass(frozen=True, eq=False)
class Take:
    """One way to make an edit. Its times are those of the document that it was made for."""

    start: int
    end: int
    samples: np.ndarray  # (samples, channels) floats
    words: tuple[Word, ...]
    method: str
    speed: float = 1.0
    inherited: tuple[Span, ...] = ()  # what it carries over from earlier edits


@dataclass(frozen=True, eq=False)
class Patch:
    """Samples, in the recording's format, that stand in for the source's from `start` to `end`."""

    start: int
    end: int
    samples: np.ndarray
    words: tuple[Word, ...]  # timed from its first sample, as the spans are
    spans: tuple[Span, ...]
    method: str  # of the latest take in it
    speed: float = 1.0

    @property
    def methods(self) -> tuple[str, ...]:
        return tuple(sorted({span.method for span in self.spans}))

    def methods_of(self, word: Word) -> set[str]:
        return {span.method for span in self.spans if span.start <= (word.start + word.end) // 2 < span.end}


@dataclass(frozen=True, eq=False)
class Edit:
    """One place that differs from the source, with a patch for each of its takes."""

    replaced: range  # indices of the source's words
    patches: tuple[Patch, ...]
    chosen: int = 0
    was: tuple[str, ...] = ()  # how each replaced word was written

    @property
    def patch(self) -> Patch:
        return self.patches[self.chosen]

    @property
    def is_deletion(self) -> bool:
        return bool(self.replaced) and not self.patch.words
