"""Typed text, cut at white space, and tied to the words that are spoken for it."""

import re
from dataclasses import dataclass

from retake.text.spoken import spoken_tokens

_PAUSE_MARK = re.compile(r"[.,;:!?…—–][\"'”’)\]]*$|^-+$")
_TITLES = ("mr.", "mrs.", "ms.", "dr.", "st.", "vs.")


@dataclass(frozen=True, slots=True)
class Token:
    text: str
    offset: int  # in characters
    words: range  # indices of its spoken words; empty for bare punctuation


def tokenise(text: str) -> list[Token]:
    tokens, count = [], 0
    matches = list(re.finditer(r"\S+", text))
    for match, words in zip(matches, spoken_tokens([match[0] for match in matches]), strict=True):
        spoken = len(words)
        tokens.append(Token(match[0], match.start(), range(count, count + spoken)))
        count += spoken
    return tokens


def pause_places(text: str) -> set[int]:
    """The indices of the spoken words that follow a comma, a full stop or the like."""
    return {
        token.words.stop
        for token in tokenise(text)
        if _PAUSE_MARK.search(token.text) and token.text.lower() not in _TITLES
    }
