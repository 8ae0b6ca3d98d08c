"""The words that are said for a text."""

import functools
import re
from collections.abc import Iterator
from itertools import chain, repeat
from typing import NamedTuple

from retake.text.context import words_in_context
from retake.text.forms import plain, spoken_words
from retake.text.markup import HIDDEN, RESPELLING, TOKEN, lines_with_asides_hidden

_SYLLABLES = re.compile(r"[A-Za-z']+(?:-[A-Za-z']+)+")
_FEWEST_SHOUTED = 3  # words; a shorter line in capitals may be all initials


class Said(NamedTuple):
    """A column for each thing that is known of a text's tokens."""

    spans: list[tuple[int, int]]  # in characters
    words: list[tuple[str, ...]]
    hidden: list[bool]


def _respelt_words(respelling: str) -> tuple[str, ...]:
    """Syllables that are joined by hyphens stay one word, with the capitals that mark its stress."""
    parts = respelling.split()
    return tuple(word for part in parts for word in ((part,) if _SYLLABLES.fullmatch(part) else spoken_words(part)))


@functools.lru_cache(maxsize=131_072)
def _words_for(before: str, token: str, after: str, shouted: bool) -> tuple[str, ...]:
    if "{" in token and (found := RESPELLING.search(token)) and (words := _respelt_words(found[1])):
        rest = token[found.end() :]
        if re.match(r"['’]s\b", rest):
            return *words[:-1], f"{words[-1]}'s", *_words_for("", rest[2:], "", shouted)
        return *words, *_words_for("", rest, "", shouted)
    return words_in_context(before, token, after) or spoken_words(token.lower() if shouted else token)


@functools.lru_cache(maxsize=65_536)
def _bare(token: str) -> str:
    return plain(token.replace(HIDDEN, " ").strip())


def _say_line(written: list[str]) -> Iterator[tuple[str, ...]]:
    tokens = list(map(_bare, written))
    # Where everything is in capitals, they do not mark initials.
    capitals = sum(map(str.isupper, tokens))
    shouted = capitals >= _FEWEST_SHOUTED and capitals > 2 * sum(map(str.islower, tokens))
    return map(_words_for, ["", *tokens], tokens, [*tokens[1:], ""], repeat(shouted))


@functools.lru_cache(maxsize=4)  # an edit asks about the same text several times
def say(text: str) -> Said:
    """Every edit passes the whole text through here, so each step is one loop in C, over cached answers."""
    lines = lines_with_asides_hidden(text)
    written = list(map(TOKEN.findall, lines))
    return Said(
        list(map(re.Match.span, TOKEN.finditer("\n".join(lines)))),
        list(chain.from_iterable(map(_say_line, written))),
        [HIDDEN in token for line in written for token in line],
    )


def spoken_text(text: str) -> list[str]:
    return list(chain.from_iterable(say(text).words))
