"""An aligned word."""

from dataclasses import dataclass
from itertools import accumulate

from retake.text.phonetics.phones import Pronunciation


@dataclass(frozen=True, slots=True)
class Word:
    """One spoken word. Times are in samples."""

    text: str
    start: int
    phones: Pronunciation
    lengths: tuple[int, ...]
    unsure: bool = False  # the aligner could not place it, so its times are a guess

    @property
    def end(self) -> int:
        return self.start + sum(self.lengths)

    @property
    def edges(self) -> list[int]:
        """Where each phone starts, and where the last one ends."""
        return list(accumulate(self.lengths, initial=self.start))

    def moved(self, by: int) -> "Word":
        return Word(self.text, self.start + by, self.phones, self.lengths, self.unsure) if by else self


def word_between(text: str, phones: Pronunciation, edges: list[int]) -> Word:
    """The word whose phones lie between consecutive `edges`."""
    return Word(text, edges[0], phones, tuple(edges[i + 1] - edges[i] for i in range(len(phones))))
