"""What is shown of a document besides its text."""

from collections.abc import Iterator
from typing import NamedTuple

from retake.display.layout import Note, TurnMark, lay_out
from retake.document.chapters.editing import chapters_of
from retake.document.document import Document
from retake.document.words import indices_centred, words_touching

_FILLER_SHARE = 0.5  # of a gap, over which the filler in it is shown in its place


class Extras(NamedTuple):
    deleted: bool  # whether deleted words are shown
    unwritten: tuple[tuple[int, int], ...]  # where the source has fillers that the text lacks


def turns_to_show(document: Document) -> list[TurnMark]:
    """None for one speaker who has no name."""
    turns = lay_out(document).turns
    return [] if len(turns) == 1 and document.name_of(turns[0].speaker) == "Speaker 1" else turns


def _note_at(document: Document, kind: str, label: str, start: int, end: int) -> Note:
    word = indices_centred(document.words, (start + end) // 2, end).start
    return Note(document.typed.space_before(word)[1], kind, label, None, (start, end))


def _fillers(document: Document, unwritten: tuple[tuple[int, int], ...]) -> Iterator[Note]:
    """Those that no edit has cut into, and that have not since been written."""
    for start, end in unwritten:
        first, last = document.output_time(start), document.output_time(end)
        written = any(word.text in ("um", "uh") for word in words_touching(document.words, first, last))
        if last - first == end - start and not written:
            yield _note_at(document, "filler", "um", first, last)


def notes_to_show(document: Document, extras: Extras) -> list[Note]:
    fillers = {note.offset: note for note in _fillers(document, extras.unwritten)}

    def is_shown(note: Note) -> bool:
        if note.kind == "gap" and (filler := fillers.get(note.offset)):
            return filler.span[1] - filler.span[0] < _FILLER_SHARE * (note.span[1] - note.span[0])
        return extras.deleted or note.edit is None

    chapters = (_note_at(document, "chapter", title, start, start) for start, title in chapters_of(document))
    notes = [*chapters, *filter(is_shown, lay_out(document).notes), *fillers.values()]
    return sorted(notes, key=lambda note: note.offset)
