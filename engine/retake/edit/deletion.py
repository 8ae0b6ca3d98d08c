"""The takes of a deletion: a plain cut, and a join made anew."""

from collections.abc import Callable

from retake.audio.time import frames_to_samples
from retake.edit.cut import cut, span_to_delete
from retake.edit.document import Document, Take
from retake.edit.plan import Plan
from retake.edit.words import words_touching
from retake.models.voice import MARGIN_FRAMES, Line


def _damages_a_neighbour(document: Document, start: int, end: int) -> bool:
    """A word that runs into the deleted one leans towards it, and still does after a plain cut."""
    margin = frames_to_samples(MARGIN_FRAMES, document.rate)
    sides = ((start - margin, start), (end, end + margin))
    return any(word.end > word.start for side in sides for word in words_touching(document.words, *side))


def deletions(document: Document, deleted: range, generate: Callable[[Plan], list[Take]], others: bool) -> list[Take]:
    """Best first. `others` also asks for the take that does not come first."""
    plain = cut(document, deleted)
    start, end = span_to_delete(document, deleted)
    damaging = _damages_a_neighbour(document, start, end)
    if not (damaging or others):
        return [plain]
    mended = generate(Plan(deleted, start, end, Line((), (), frozenset()), deleted.start))[0]
    return [mended, plain] if damaging else [plain, mended]
