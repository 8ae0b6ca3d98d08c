"""The words that are said for a text."""

import functools
import re
from itertools import accumulate
from typing import NamedTuple

from retake.text.context import words_in_context
from retake.text.forms import plain, spoken_words
from retake.text.markup import HIDDEN, RESPELLING, TOKEN, lines_with_asides_hidden

_SYLLABLES = re.compile(r"[A-Za-z']+(?:-[A-Za-z']+)+")
_FEWEST_SHOUTED = 3  # words; a shorter line in capitals may be all initials


class Said(NamedTuple):
    start: int  # of the token, in characters
    stop: int
    words: tuple[str, ...]
    aside: bool


def _respelt_words(respelling: str) -> tuple[str, ...]:
    """Syllables that are joined by hyphens stay one word, with the capitals that mark its stress."""
    parts = respelling.split()
    return tuple(word for part in parts for word in ((part,) if _SYLLABLES.fullmatch(part) else spoken_words(part)))


def _words_for(before: str, token: str, after: str, shouted: bool) -> tuple[str, ...]:
    if "{" in token and (found := RESPELLING.search(token)) and (words := _respelt_words(found[1])):
        rest = token[found.end() :]
        if re.match(r"['’]s\b", rest):
            return *words[:-1], f"{words[-1]}'s", *_words_for("", rest[2:], "", shouted)
        return *words, *_words_for("", rest, "", shouted)
    return words_in_context(before, token, after) or spoken_words(token.lower() if shouted else token)


def _say_line(line: str) -> tuple[Said, ...]:
    found = list(TOKEN.finditer(line))
    tokens = [plain(token[0].replace(HIDDEN, " ").strip()) for token in found]
    # Where everything is in capitals, they do not mark initials.
    capitals = sum(map(str.isupper, tokens))
    shouted = capitals >= _FEWEST_SHOUTED and capitals > 2 * sum(map(str.islower, tokens))
    said = []
    for match, before, token, after in zip(found, ["", *tokens], tokens, [*tokens[1:], ""], strict=False):
        words = _words_for(before, token, after, shouted)
        said.append(Said(*match.span(), words, HIDDEN in match[0] and not words))
    return tuple(said)


@functools.lru_cache(maxsize=4)  # an edit asks about the same text several times
def say_lines(text: str) -> tuple[tuple[int, tuple[Said, ...]], ...]:
    """Where each line starts, and its tokens, placed from that start."""
    lines = lines_with_asides_hidden(text)
    offsets = accumulate((len(line) + 1 for line in lines), initial=0)
    return tuple(zip(offsets, map(_say_line, lines), strict=False))


def spoken_text(text: str) -> list[str]:
    return [word for _, line in say_lines(text) for token in line for word in token.words]
