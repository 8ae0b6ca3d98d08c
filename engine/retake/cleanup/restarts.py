"""Whether a run of words is an attempt at what follows it."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from retake.cleanup.fillers import HESITATION

# What people say between two attempts.
_APOLOGY = re.compile(
    r"(?: (?:oh|no|nope|okay|ok|right|and|so|well))*"
    r" (?:(?:i'm )?sorry|oops|whoops|wait|hang on|hold on|excuse me|scratch that|take two|one more time|from the top"
    r"|(?:(?:let me|let's|i'll) )?(?:(?:try|say|do|take|start) (?:that|this|it) (?:again|over)|start (?:again|over)))"
    r"(?: (?:no|okay|ok))*$"
)
_LEAST_SHARED, _LISTED, _SURE = 4, 0.7, 0.85  # words, and shares of the attempt's, that are said again
_FEWEST_FOR_SURE = 8  # words; shorter runs that differ at all are as likely to be rhetoric


class Restart(NamedTuple):
    words: int  # in the attempt, without hesitations and apologies
    shared: int
    exact: bool  # all of it is said again, word for word
    apologised: bool
    sure: bool


def _without_apology(attempt: Sequence[str]) -> list[str]:
    text, found = "".join(f" {word}" for word in attempt), 1
    while found:
        text, found = _APOLOGY.subn("", text)
    return text.split()


def compare(attempt: Sequence[str], following: Sequence[str]) -> Restart | None:
    """None if it is no attempt at them."""
    attempt, following = ([word for word in words if not HESITATION.fullmatch(word)] for words in (attempt, following))
    said = attempt if attempt == following[: len(attempt)] else _without_apology(attempt)
    count, apologised = len(said), len(said) < len(attempt)
    if not said or not following:
        return None
    if said == following[:count]:
        return Restart(count, count, True, apologised, True)
    if 1 < count <= len(following) and " ".join(following[:count]).startswith(" ".join(said)):  # a word was broken off
        return Restart(count, count, False, apologised, apologised or count > 2)
    blocks = SequenceMatcher(None, said, following[: count + 2], autojunk=False).get_matching_blocks()
    shared = sum(block.size for block in blocks)
    if apologised and shared >= max(2, count / 2):
        return Restart(count, shared, False, True, True)
    if shared >= max(_LEAST_SHARED, _LISTED * count):
        return Restart(count, shared, False, False, count >= _FEWEST_FOR_SURE and shared >= _SURE * count)
    return None
