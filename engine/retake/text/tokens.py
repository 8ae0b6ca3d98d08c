"""Typed text, cut at white space, and tied to the words that are spoken for it."""

import re
from dataclasses import dataclass

from retake.text.spoken import say_lines

_PAUSE_MARK = re.compile(r"[.,;:!?…—–][\"'”’)\]]*$|^-+$")
_TITLES = ("mr.", "mrs.", "ms.", "dr.", "st.", "vs.", "prof.", "mt.", "sgt.", "capt.", "lt.", "approx.")


@dataclass(frozen=True, slots=True)
class Token:
    text: str
    offset: int  # in characters
    words: range  # indices of its spoken words; empty for bare punctuation and asides
    aside: bool = False  # a title, a speaker's label, a time stamp or a note such as [laughs]


def tokenise(text: str) -> list[Token]:
    tokens, count = [], 0
    for offset, line in say_lines(text):
        for start, stop, words, aside in line:
            tokens.append(
                Token(text[offset + start : offset + stop], offset + start, range(count, count + len(words)), aside)
            )
            count += len(words)
    return tokens


def pause_places(text: str) -> set[int]:
    """The indices of the spoken words that follow a comma, a full stop or the like."""
    return {
        token.words.stop
        for token in tokenise(text)
        if _PAUSE_MARK.search(token.text) and token.text.lower() not in _TITLES
    }
