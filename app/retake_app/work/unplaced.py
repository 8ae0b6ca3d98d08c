"""The words that the aligner or the recogniser has not come to yet, which an edit must wait for."""

import functools
from collections.abc import Iterator

from retake.document.document import Document
from retake.document.opening.transcribing import untranscribed
from retake.draft.draft import Draft

_CONTEXT_WORDS = 12  # on each side of an edit, which the voice listens to


@functools.lru_cache(maxsize=2)
def has_unplaced(document: Document) -> bool:
    return any(word.pending for run in document.words.runs for word in run.words)


def _unheard_near(document: Document, words: range) -> int | None:
    first, last, count = words.start - _CONTEXT_WORDS, words.stop + _CONTEXT_WORDS - 1, len(document.words)
    opens = document.source_time(document.words[first].start) if first >= 0 else 0
    closes = document.source_time(document.words[last].start) if last < count else document.recording.length
    here = document.source_time(document.words[min(words.start, count - 1)].start) if count else 0
    near = ((start, end) for start, end in untranscribed(document) if start < closes and opens < end)
    return next((min(max(here, start), end - 1) for start, end in near), None)


def awaited_near(document: Document, words: range, growing: bool) -> int | None:
    """A sample of the source that must be aligned first, or heard if the document is `growing`."""
    if growing and (sample := _unheard_near(document, words)) is not None:
        return sample
    if not has_unplaced(document):
        return None
    near = document.words[max(words.start - _CONTEXT_WORDS, 0) : words.stop + _CONTEXT_WORDS]
    return next((document.source_time(word.start) for word in near if word.pending), None)


def _touched(draft: Draft) -> Iterator[tuple[Document, int, int]]:
    for start, end in draft.changed_spans():
        yield draft.document, draft.to_document(max(start - 1, 0)), draft.to_document(end)
    for piece in draft.pieces:
        if piece.pasted_from and piece.origin is not None:
            yield piece.pasted_from, piece.origin, piece.origin + len(piece.text)


def awaited_by(draft: Draft, growing: bool) -> int | None:
    """As `awaited_near`, for all that is typed or pasted."""
    each = (awaited_near(source, source.typed.words_between(a, b), growing) for source, a, b in _touched(draft))
    return next((sample for sample in each if sample is not None), None)
