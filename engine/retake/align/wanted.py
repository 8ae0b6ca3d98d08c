"""The words to align, with all that their text says about them."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from retake.align.words import Word
from retake.text.phonetics.lexicon import pronunciations
from retake.text.phonetics.phones import Sounds
from retake.text.times import time_hints
from retake.text.typed import Typed


class Wanted(NamedTuple):
    text: str
    sounds: Sounds
    optional: bool = False  # it may be a speaker's label
    seconds: float | None = None  # about when it starts, by the transcript's own times


def wanted(words: Sequence[str | Wanted]) -> list[Wanted]:
    return [Wanted(word, pronunciations(word)) if isinstance(word, str) else word for word in words]


def wanted_in(typed: Typed, timed: str = "") -> list[Wanted]:
    """`timed` is the text as it was read, with its file's times."""
    optional, seconds = {index for words in typed.doubtful for index in words}, dict(time_hints(timed))
    words = enumerate(zip(typed.spoken, typed.sounds, strict=True))
    return [Wanted(text, sounds, index in optional, seconds.get(index)) for index, (text, sounds) in words]


def said_only(text: Sequence[Wanted], words: Sequence[Word]) -> list[Word | None]:
    """With None for the words of each label: those that were optional, and of which none was clearly heard."""
    kept: list[Word | None] = []
    for optional, own in groupby(zip(text, words, strict=True), lambda pair: pair[0].optional):
        run = [word for _, word in own]
        kept += [None] * len(run) if optional and all(word.unsure for word in run) else run
    return kept
