"""Find and replace in a draft."""

import re
from collections.abc import Sequence

from retake.draft.draft import Draft


def find(text: str, wanted: str, match_case: bool = False, whole_words: bool = True) -> list[tuple[int, int]]:
    """Any white space matches any other, and a straight apostrophe a curly one."""
    pattern = r"\s+".join(re.sub("['’]", "['’]", re.escape(word)) for word in wanted.split())
    if not pattern:
        return []
    if whole_words:
        pattern = rf"(?<!\w)(?<!\w['’]){pattern}(?!\w|['’]t\b)"  # "can" is not in "can't", but "Jo" is in "Jo's"
    return [found.span() for found in re.finditer(pattern, text, 0 if match_case else re.IGNORECASE)]


def replacing_all(draft: Draft, spans: Sequence[tuple[int, int]], new: str) -> Draft:
    """A replacement in lower case takes the capital of what it replaces."""
    for start, end in reversed(spans):
        capitalised = new.islower() and draft.text[start].isupper()
        draft = (
            draft.typing(start, end, new[0].upper() + new[1:] if capitalised else new)
            if new
            else draft.cutting(start, end)
        )
    return draft
