"""An aligned word, and putting the words of people who talk at once in one row."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from retake.text.phonetics.phones import Pronunciation


@dataclass(frozen=True, slots=True)
class Word:
    """One spoken word. Times are in samples."""

    text: str
    start: int
    phones: Pronunciation
    lengths: tuple[int, ...]
    unsure: bool = False  # the aligner could not place it, so its times are a guess
    speaker: int = 0  # an index into the document's speakers
    track: int = 0
    reach: tuple[int, int] = (0, 0)  # from its start and end to those of its sound, if it is said under other words
    pending: bool = False  # the aligner has not come to it yet

    @property
    def end(self) -> int:
        return self.start + sum(self.lengths)

    @property
    def edges(self) -> list[int]:
        """Where each phone starts, and where the last one ends."""
        return list(accumulate(self.lengths, initial=self.start))

    @property
    def heard(self) -> tuple[int, int]:
        """Where it sounds. Unlike `start` and `end`, this may overlap other words."""
        return self.start + self.reach[0], self.end + self.reach[1]

    def moved(self, by: int) -> "Word":
        if not by:
            return self
        rest = self.unsure, self.speaker, self.track, self.reach, self.pending
        return Word(self.text, self.start + by, self.phones, self.lengths, *rest)  # thrice as fast as `replace`


def word_between(text: str, phones: Pronunciation, edges: list[int]) -> Word:
    """The word whose phones lie between consecutive `edges`."""
    return Word(text, edges[0], phones, tuple(edges[i + 1] - edges[i] for i in range(len(phones))))


def _in_order(words: Sequence[Word]) -> set[int]:
    """The words that hold the most time between them while each starts after the last has ended."""
    ends: list[int] = []  # of the best chains so far; the later one ends, the more it holds
    chains: list[tuple[int, int]] = []  # the time held, and the last word
    before = []
    for index, word in enumerate(words):
        at = bisect_right(ends, word.start)
        held, last = chains[at - 1] if at else (0, -1)
        before.append(last)
        held += word.end - word.start
        first = stop = bisect_right(ends, word.end)
        if not first or chains[first - 1][0] < held:
            while stop < len(chains) and chains[stop][0] <= held:
                stop += 1
            ends[first:stop], chains[first:stop] = [word.end], [(held, index)]
    kept, last = set(), chains[-1][1] if chains else -1
    while last >= 0:
        kept.add(last)
        last = before[last]
    return kept


def untangled(words: Sequence[Word]) -> list[Word]:
    """In the same order, with none overlapping. Each that has to give way keeps its true times in `reach`."""
    kept = _in_order(words)
    latest = [max((word.end for word in words), default=0)] * len(words)
    for index in reversed(range(len(words) - 1)):
        latest[index] = words[index + 1].start if index + 1 in kept else latest[index + 1]
    placed: list[Word] = []
    for index, word in enumerate(words):
        earliest = placed[-1].end if placed else 0
        if word.start < earliest or word.end > latest[index]:
            edges = [min(max(edge, earliest), latest[index]) for edge in word.edges]
            reach = word.heard[0] - edges[0], word.heard[1] - edges[-1]
            word = replace(word, start=edges[0], lengths=tuple(b - a for a, b in pairwise(edges)), reach=reach)
        placed.append(word)
    return placed
