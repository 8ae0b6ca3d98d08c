"""A token's other readings, as further pronunciations of its usual words.

Whichever the aligner hears, the token keeps its words, so the text need not record the choice.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import pairwise

from retake.text.diff import Change
from retake.text.heteronyms.choice import ways_to_say
from retake.text.phonetics.lexicon import known_pronunciations, pronunciations
from retake.text.phonetics.phones import Pronunciation, Sounds, unstressed
from retake.text.tokens import Token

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
    sounds = [list(ways_to_say(word)) for word in usual]
    for other in others:
        if all(map(known_pronunciations, other)) and all(shares := _shares(usual, other)):
            for ways, share in zip(sounds, shares, strict=True):
                ways.append(share)
    return tuple(tuple(dict.fromkeys(ways)) for ways in sounds)


def is_own_sound(word: str, phones: Pronunciation) -> bool:
    """False for a share of another reading, such as the "fif" that "one" holds when "1,500" was "fifteen hundred"."""
    ways = ways_to_say(word) if known_pronunciations(word) else (phones,)
    return any(list(map(unstressed, way)) == list(map(unstressed, phones)) for way in ways)


def with_whole_shares(
    changes: Sequence[Change], token_of: Callable[[int], Token], is_own: Callable[[int], bool]
) -> list[Change]:
    """Widened over their tokens' shared words, which make no sense apart. Both functions take an old word's index."""
    widened: list[Change] = []
    for change, following in zip(changes, [*changes[1:], None], strict=False):
        start, stop = change.old.start, change.old.stop
        if change.audible and stop:
            last = token_of(stop - 1).words
            first = token_of(start).words if change.old else last if stop < last.stop else change.old
            lowest, highest = max(first.start, widened[-1].old.stop if widened else 0), last.stop
            while start > lowest and not is_own(start - 1):
                start -= 1
            while stop < min(highest, following.old.start if following else highest) and not is_own(stop):
                stop += 1
        new = range(change.new.start + start - change.old.start, change.new.stop + stop - change.old.stop)
        widened.append(replace(change, old=range(start, stop), new=new))
    return widened
