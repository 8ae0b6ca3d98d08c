"""Text that a recogniser adds to a document which is already open, and how that moves what follows it."""

from bisect import bisect_left
from typing import NamedTuple

from retake.document.document import Document


class AddedText(NamedTuple):
    offset: int  # in the text that it was added to
    text: str
    words: range  # in the document that has it

    def word_now(self, word: int) -> int:
        return word + len(self.words) * (word >= self.words.start)


def place_for_text(document: Document, word: int) -> int:
    """The offset at which text goes that is said just before this word: the end of the line before, if there is one."""
    opens, closes = document.typed.space_before(word)
    if not word or (line_end := document.text.find("\n", opens, closes)) < 0:
        return closes if word == len(document.words) else opens
    return line_end


def word_for(before: Document, after: Document, source_word: int) -> int:
    """Where among `before`'s words those come that `after`'s source has gained at `source_word`."""
    earlier = (
        old for old, new in zip(before.edits, after.edits, strict=True) if old.replaced.start == new.replaced.start
    )
    return source_word + sum(len(edit.patch.words) - len(edit.replaced) for edit in earlier)


def added_text(before: Document, after: Document) -> AddedText:
    """It is empty unless `after` has more words in its source."""
    old, new = before.source_words, after.source_words
    if len(new) <= len(old):
        return AddedText(len(before.text), "", range(len(before.words), len(before.words)))
    word = word_for(before, after, bisect_left(range(len(old)), True, key=lambda at: old[at] is not new[at]))
    offset = place_for_text(before, word)
    text = after.text[offset : offset + len(after.text) - len(before.text)]
    return AddedText(offset, text, range(word, word + len(new) - len(old)))
