"""An aligned word."""

from dataclasses import dataclass

from retake.text.phones import Pronunciation


@dataclass(frozen=True, slots=True)
class Word:
    """One spoken word. Times are in samples."""

    text: str
    start: int
    phones: Pronunciation
    lengths: tuple[int, ...]

    @property
    def end(self) -> int:
        return self.start + sum(self.lengths)

    def moved(self, by: int) -> "Word":
        return Word(self.text, self.start + by, self.phones, self.lengths) if by else self


def word_between(text: str, phones: Pronunciation, edges: list[int]) -> Word:
    """The word whose phones lie between consecutive `edges`."""
    return Word(text, edges[0], phones, tuple(edges[i + 1] - edges[i] for i in range(len(phones))))
