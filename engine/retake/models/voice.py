"""All that the editor knows of a voice model: context and phones go in, samples come out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Protocol

import numpy as np

from retake.align.words import Word
from retake.text.phonetics.phones import Pronunciation
from retake.text.typed import parse
from retake.vocoder.script import PAUSE, Script, encode_word

if TYPE_CHECKING:
    from retake.vocoder.reference import Reference

MARGIN_FRAMES = 4  # of each neighbour are made anew, since they lean towards the old word
HANDLE_FRAMES = 12  # of each neighbour come back with a rendering, to be faded over
DRAWN = slice(HANDLE_FRAMES - MARGIN_FRAMES, MARGIN_FRAMES - HANDLE_FRAMES)  # the new ones among a rendering's frames


@dataclass(frozen=True)
class Line:
    """What to say."""

    words: tuple[str, ...]
    phones: tuple[Pronunciation, ...]
    pauses: frozenset[int]  # i for a pause before word i; len(words) for one at the end
    speed: float = 1.0  # against the pace that the model predicts
    emphasis: float = 0.0  # from -1, played down, to 1, stressed
    pitch: float = 0.0  # semitones above what the model would choose
    rises: bool | None = None  # whether the voice goes up at the end, if that ends a sentence
    held: tuple[int, int] = (0, 0)  # frames by which to draw out the phones on each side, for a line of no words

    @classmethod
    def alone(cls, text: str) -> "Line":
        """A whole utterance: it pauses at its punctuation, and at both ends."""
        typed = parse(text)
        words = range(len(typed.spoken))
        return cls(
            tuple(typed.spoken), tuple(typed.phones(words)), frozenset({0, len(words), *typed.pauses_among(words)})
        )

    @property
    def encoded(self) -> np.ndarray:
        """The phones and pauses, as in a script."""
        parts = [PAUSE[:0]]
        for index in range(len(self.words) + 1):
            parts += [PAUSE] if index in self.pauses else []
            parts += [encode_word(self.phones[index])] if index < len(self.words) else []
        return np.concatenate(parts)

    def timed(self, lengths: np.ndarray, start: int) -> tuple[Word, ...]:
        """The words, given the samples that each of `encoded` lasts."""
        script = Script(self.encoded, lengths)
        starts, spoken = ((column[~script.pauses]).tolist() for column in (start + script.starts, lengths))
        firsts = accumulate(map(len, self.phones), initial=0)
        return tuple(
            Word(text, starts[first], phones, tuple(spoken[first : first + len(phones)]))
            for text, phones, first in zip(self.words, self.phones, firsts, strict=False)
        )


@dataclass(frozen=True)
class Passage:
    """Mono audio at the voice's rate, and the words in it. Those at the edges may reach outside."""

    samples: np.ndarray
    words: Sequence[Word]
    frames: np.ndarray | None = None  # WORLD frames of the end that adjoins the edit, if the reference has them


@dataclass(frozen=True)
class Request:
    before: Passage  # both are a whole number of frames, and at least HANDLE_FRAMES
    after: Passage
    line: Line
    reference: "Reference"  # more of the same speaker
    noise: np.ndarray | None = None
    """The room's power in WORLD's frequency bins. The caller adds that noise, so the model leaves it out."""
    choose: Callable[[Sequence["Rendering"]], int] | None = None
    """Says which is the best. A voice may then finish and return that one alone."""


@dataclass(frozen=True)
class Rendering:
    samples: np.ndarray  # mono at the voice's rate: a handle, the line, a handle
    frames: np.ndarray  # the WORLD frames of `samples`
    words: tuple[Word, ...]  # timed in `samples`; unsure if the model does not say where they fall


class Voice(Protocol):
    @property
    def rate(self) -> int:
        """Of the samples that it hears and makes."""

    def say(self, request: Request, seeds: Sequence[int]) -> list[Rendering]:
        """A rendering for each seed."""

    def read_aloud(self, line: Line, seed: int) -> np.ndarray:
        """The samples of `line`, with no recording to imitate."""
