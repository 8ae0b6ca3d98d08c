"""A text as typed, searchable by character and by spoken word."""

import functools
import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from retake.text.normalise.spoken import spoken_text
from retake.text.tokens import Token, pause_places, tokenise

_PUNCTUATION = "\"'“”‘’().,;:!?…—–"
_SENTENCE_END = re.compile(r"(?<!\b[A-Z])(?<!\b[DMS][rst])(?<!\bMrs)[.!?…][\"'”’)]*$")


def end_of(token: Token) -> int:
    return token.offset + len(token.text)


def core_of(token: Token) -> tuple[int, int]:
    """Where the token lies without the punctuation around it."""
    start = end_of(token) - len(token.text.lstrip(_PUNCTUATION))
    return start, max(token.offset + len(token.text.rstrip(_PUNCTUATION)), start)


def ends_sentence(written: str) -> bool:
    return bool(_SENTENCE_END.search(written))


@dataclass(frozen=True, eq=False)
class Typed:
    text: str
    tokens: list[Token]  # only those that are spoken
    asides: list[Token]  # speaker labels, time stamps and the like
    spoken: list[str]
    every_token: list[Token]

    def token_of(self, word: int) -> Token:
        return self.tokens[self.token_index(word)]

    def token_index(self, word: int) -> int:
        return bisect_right(self.tokens, word, key=lambda token: token.words.stop)

    def tokens_of(self, words: range) -> list[Token]:
        return self.tokens[self.token_index(words.start) : self.token_index(words.stop - 1) + 1] if words else []

    def words_between(self, start: int, end: int) -> range:
        """The words of the tokens that share characters with the span. An empty range still says where."""
        first = bisect_right(self.tokens, start, key=end_of)
        stop = bisect_left(self.tokens, end, key=lambda token: token.offset)
        begins = self.tokens[first].words.start if first < len(self.tokens) else len(self.spoken)
        return range(begins, self.tokens[stop - 1].words.stop if stop > first else begins)

    def words_at(self, start: int, end: int) -> range:
        """The words of a selection, or those that a caret touches."""
        return self.words_between(start, end) if start < end else self.words_between(start - 1, start + 1)

    def span_of(self, words: range) -> tuple[int, int]:
        """The characters of one or more words, without the punctuation at either end."""
        return core_of(self.token_of(words.start))[0], core_of(self.token_of(words.stop - 1))[1]

    def space_before(self, word: int) -> tuple[int, int]:
        """What lies between a word's token and the spoken one before it."""
        index = self.token_index(word)
        closes = self.tokens[index].offset if index < len(self.tokens) else len(self.text)
        return end_of(self.tokens[index - 1]) if index else 0, closes

    def pauses_among(self, words: range) -> set[int]:
        """Where the text marks a pause before, between or after these words, counted from the first."""
        first = bisect_left(self.every_token, words.start, key=lambda token: token.words.stop)
        stop = bisect_right(self.every_token, words.stop, key=lambda token: token.words.stop)
        return {place - words.start for place in pause_places(self.every_token[first:stop])}

    def quote(self, words: range) -> str:
        return " ".join(token.text for token in self.tokens_of(words))


@functools.lru_cache(maxsize=6)  # rather than kept by each document, of which undo holds any number
def parse(text: str) -> Typed:
    tokens = tokenise(text)
    return Typed(text, [t for t in tokens if t.words], [t for t in tokens if t.aside], spoken_text(text), tokens)
