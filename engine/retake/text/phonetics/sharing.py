"""A token's other readings, as further pronunciations of its usual words.

Whichever the aligner hears, the token keeps its words, so the text need not record the choice.
"""

import functools
from difflib import SequenceMatcher
from itertools import pairwise

from retake.text.phonetics.lexicon import known_pronunciations, pronunciations
from retake.text.phonetics.phones import Pronunciation, Sounds

Words = tuple[str, ...]


def _divided(said: list[Pronunciation], count: int) -> list[Pronunciation]:
    """Into `count` shares: of whole words if there are enough, and otherwise of phones."""
    units = said if len(said) >= count else [(phone,) for word in said for phone in word]
    edges = [share * len(units) // count for share in range(count + 1)]
    return [sum(units[start:stop], ()) for start, stop in pairwise(edges)]


def _shares(usual: Words, other: Words) -> list[Pronunciation]:
    """A word that both readings have keeps its own sound, where that leaves some for every word."""
    said = [pronunciations(word)[0] for word in other]
    blocks = SequenceMatcher(None, usual, other, autojunk=False).get_matching_blocks()
    edges = [(0, 0)]
    for i, j in ((block.a + step, block.b + step) for block in blocks for step in range(block.size + 1)):
        if edges[-1][0] < i < len(usual) and edges[-1][1] < j < len(other):
            edges.append((i, j))
    edges.append((len(usual), len(other)))
    shares = [share for (i, j), (k, m) in pairwise(edges) for share in _divided(said[j:m], k - i)]
    return shares if all(shares) else _divided(said, len(usual))


@functools.lru_cache(maxsize=65_536)
def sounds_with(usual: Words, others: tuple[Words, ...]) -> tuple[Sounds, ...]:
    """The ways to say each of the `usual` words, the likeliest first."""
    sounds = [list(pronunciations(word)) for word in usual]
    for other in others:
        if all(map(known_pronunciations, other)) and all(shares := _shares(usual, other)):
            for ways, share in zip(sounds, shares, strict=True):
                ways.append(share)
    return tuple(tuple(dict.fromkeys(ways)) for ways in sounds)
