"""The words that the aligner has not come to yet, which an edit must wait for."""

import functools
from collections.abc import Iterator

from retake.align.words import Word
from retake.document.document import Document
from retake.draft.draft import Draft

_CONTEXT_WORDS = 12  # on each side of an edit, which the voice listens to


@functools.lru_cache(maxsize=2)
def has_unplaced(document: Document) -> bool:
    return any(word.pending for word in document.source_words)


def unplaced_near(document: Document, words: range) -> Word | None:
    if not has_unplaced(document):
        return None
    near = document.words[max(words.start - _CONTEXT_WORDS, 0) : words.stop + _CONTEXT_WORDS]
    return next((word for word in near if word.pending), None)


def _touched(draft: Draft) -> Iterator[tuple[Document, int, int]]:
    for start, end in draft.changed_spans():
        yield draft.document, draft.to_document(max(start - 1, 0)), draft.to_document(end)
    for piece in draft.pieces:
        if piece.pasted_from and piece.origin is not None:
            yield piece.pasted_from, piece.origin, piece.origin + len(piece.text)


def awaited_by(draft: Draft) -> int | None:
    """A sample of the source that must be aligned before the typing can be rendered."""
    for document, start, end in _touched(draft):
        if word := unplaced_near(document, document.typed.words_between(start, end)):
            return document.source_time(word.start)
    return None
