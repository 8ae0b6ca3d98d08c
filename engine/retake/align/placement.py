"""Where words lie, and what to do with those that were not heard."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from retake.align.words import Word
from retake.text.lexicon import known_pronunciations

_UNKNOWN_SOUND = ("AH0",)


class Placement(NamedTuple):
    words: list[Word]
    gaps: list[tuple[int, int]]  # speech with no text


def spread(texts: Sequence[str], start: int, stop: int) -> list[Word]:
    """Unsure words that fill a span, with an equal share for each phone."""
    sounds = [next(iter(known_pronunciations(text)), _UNKNOWN_SOUND) for text in texts]
    firsts = np.cumsum([0, *map(len, sounds)])
    edges = np.linspace(start, stop, firsts[-1] + 1).round().astype(int)
    return [
        Word(text, int(edges[first]), sound, tuple(np.diff(edges[first : last + 1]).tolist()), unsure=True)
        for text, sound, (first, last) in zip(texts, sounds, pairwise(firsts), strict=True)
    ]
