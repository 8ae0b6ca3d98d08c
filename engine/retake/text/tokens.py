"""Typed text, cut at white space, and tied to the words that are spoken for it."""

import re
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from retake.text.spoken import say

_PAUSE_MARK = re.compile(r"[.,;:!?…—–][\"'”’)\]]*$|^-+$")
_TITLES = ("mr.", "mrs.", "ms.", "dr.", "st.", "vs.", "prof.", "mt.", "sgt.", "capt.", "lt.", "approx.")


class Token(NamedTuple):
    text: str
    offset: int  # in characters
    words: range  # indices of its spoken words; empty for bare punctuation and asides
    aside: bool = False  # a title, a speaker's label, a time stamp or a note such as [laughs]


def tokenise(text: str) -> list[Token]:
    said = say(text)
    counts = list(accumulate(map(len, said.words), initial=0))
    return [
        Token(text[start:stop], start, words, hidden and not words)
        for (start, stop), words, hidden in zip(said.spans, map(range, counts, counts[1:]), said.hidden, strict=True)
    ]


def pause_places(tokens: Iterable[Token]) -> set[int]:
    """The indices of the spoken words that follow a comma, a full stop or the like."""
    return {
        token.words.stop for token in tokens if _PAUSE_MARK.search(token.text) and token.text.lower() not in _TITLES
    }
