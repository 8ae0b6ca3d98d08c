"""All that the editor knows of a voice model: context and phones go in, samples come out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from retake.align.words import Word
from retake.models.reference import Reference
from retake.text.phones import Pronunciation

MARGIN_FRAMES = 4  # of each neighbour are made anew, since they lean towards the old word
HANDLE_FRAMES = 12  # of each neighbour come back with a rendering, to be faded over


@dataclass(frozen=True)
class Line:
    """What to say."""

    words: tuple[str, ...]
    phones: tuple[Pronunciation, ...]
    pauses: frozenset[int]  # i for a pause before word i; len(words) for one at the end
    speed: float = 1.0  # against the pace that the model predicts


@dataclass(frozen=True)
class Passage:
    """Mono audio at 16 kHz, and the words in it. Those at the edges may reach outside."""

    samples: np.ndarray
    words: Sequence[Word]


@dataclass(frozen=True)
class Request:
    before: Passage  # both are a whole number of frames, and at least HANDLE_FRAMES
    after: Passage
    line: Line
    reference: Reference  # more of the same speaker
    noise: np.ndarray | None = None
    """The room's power in WORLD's frequency bins. The caller adds that noise, so the model leaves it out."""


@dataclass(frozen=True)
class Rendering:
    samples: np.ndarray  # mono at 16 kHz: a handle, the line, a handle
    frames: np.ndarray  # the WORLD frames of `samples`
    words: tuple[Word, ...]  # timed in `samples`


class Voice(Protocol):
    def say(self, request: Request, seeds: Sequence[int]) -> list[Rendering]:
        """A rendering for each seed."""
