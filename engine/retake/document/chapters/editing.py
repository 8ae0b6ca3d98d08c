"""Listing a document's chapters, and changing them."""

from dataclasses import replace

from retake.audio.chapters import Chapter
from retake.document.document import Document
from retake.errors import RetakeError


def chapters_of(document: Document) -> list[Chapter]:
    """In the output's time. One whose audio is all deleted is left out, and comes back with it."""
    return list(document.heard_chapters.values())


def _titled(title: str) -> str:
    if not title.strip():
        raise RetakeError("A chapter needs a title: type one.")
    return " ".join(title.split())


def add_chapter(document: Document, sample: int, title: str) -> Document:
    """Inside an edit, it starts where the edit does."""
    start = document.source_time(min(max(sample, 0), document.length - 1))
    if any(chapter.start == document.output_time(start) for chapter in chapters_of(document)):
        raise RetakeError("A chapter already starts here: rename that one, or choose another place.")
    return replace(document, chapters=tuple(sorted([*document.chapters, Chapter(start, _titled(title))])))


def rename_chapter(document: Document, index: int, title: str) -> Document:
    """`index` counts among `chapters_of`."""
    chapters, at = list(document.chapters), list(document.heard_chapters)[index]
    chapters[at] = chapters[at]._replace(title=_titled(title))
    return replace(document, chapters=tuple(chapters))


def remove_chapter(document: Document, index: int) -> Document:
    at = list(document.heard_chapters)[index]
    return replace(document, chapters=(*document.chapters[:at], *document.chapters[at + 1 :]))
