"""What the text around new words says about them."""

import re
from dataclasses import dataclass

from retake.text.phonetics.phones import Pronunciation
from retake.text.typed import Typed, ends_sentence

_QUESTION_MARK = re.compile(r"\?[!\"'”’)]*$")
_FALLING_OPENERS = {"how", "what", "when", "where", "which", "who", "whom", "whose", "why"}


@dataclass(frozen=True)
class Cues:
    phones: tuple[Pronunciation, ...] | None = None  # of each word; None for the dictionary's first
    voice_of: int | None = None  # a word of the document by the speaker who says them; None for one at their place
    rises: bool | None = None  # whether the voice goes up, where they end a sentence; None where they end none


NO_CUES = Cues()


def _rises(typed: Typed, last: int) -> bool | None:
    """A question rises unless it opens with a word such as "why"."""
    index = typed.token_index(last)
    written = typed.tokens[index].text
    if typed.tokens[index].words.stop > last + 1 or not ends_sentence(written):
        return None
    if not _QUESTION_MARK.search(written):
        return False
    while index and not ends_sentence(typed.tokens[index - 1].text):
        index -= 1
    return typed.spoken[typed.tokens[index].words.start].partition("'")[0] not in _FALLING_OPENERS


def cues_in(typed: Typed, new: range, voice_of: int | None = None) -> Cues:
    return Cues(tuple(typed.phones(new)), voice_of, _rises(typed, new[-1]) if new else None)
