"""The takes of a deletion: a plain cut, and a join made anew."""

from collections.abc import Callable

from retake.audio.time import frames_to_samples, to_frames
from retake.edit.cut import cut, span_to_delete
from retake.edit.document import Document, Take
from retake.edit.plan import Plan
from retake.edit.words import words_touching
from retake.models.voice import MARGIN_FRAMES, Line

_CLEAR_FRAMES = 10  # a phone as long as this is heard on either side of a join
_MOST_HELD = 5  # frames


def _damages_a_neighbour(document: Document, start: int, end: int) -> bool:
    """A word that runs into the deleted one leans towards it, and still does after a plain cut."""
    margin = frames_to_samples(MARGIN_FRAMES, document.rate)
    sides = ((start - margin, start), (end, end + margin))
    return any(word.end > word.start for side in sides for word in words_touching(document.words, *side))


def _held(document: Document, deleted: range, start: int, end: int) -> tuple[int, int]:
    """Frames to add to the phone on each side. A short one was heard partly in the deleted word, and would be lost."""
    words, rate = document.words, document.rate
    most = min(_MOST_HELD, to_frames(end - start, rate) // 4)

    def lacking(index: int, phone: int, edge: int) -> int:
        if not 0 <= index < len(words) or to_frames(abs(words[index].edges[phone] - edge), rate):
            return 0
        length = words[index].lengths[phone]
        return min(max(_CLEAR_FRAMES - to_frames(length, rate), 0), most) if length else 0

    return lacking(deleted.start - 1, -1, start), lacking(deleted.stop, 0, end)


def deletions(document: Document, deleted: range, generate: Callable[[Plan], list[Take]], others: bool) -> list[Take]:
    """Best first. `others` also asks for the take that does not come first."""
    plain = cut(document, deleted)
    start, end = span_to_delete(document, deleted)
    damaging = _damages_a_neighbour(document, start, end)
    if not (damaging or others):
        return [plain]
    join = Line((), (), frozenset(), held=_held(document, deleted, start, end))
    mended = generate(Plan(deleted, start, end, join, deleted.start))[0]
    return [mended, plain] if damaging else [plain, mended]
