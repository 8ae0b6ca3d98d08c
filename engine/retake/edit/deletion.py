"""The takes of a deletion: a plain cut, and a join made anew."""

from collections.abc import Callable

from retake.audio.signal import power
from retake.audio.time import to_samples
from retake.edit.cut import cut, span_to_delete
from retake.edit.document import Document, Take
from retake.edit.plan import Plan
from retake.models.voice import Line

_TRUNCATED_RATIO = 300.0  # 25 dB
_LOUD_SHARE = 0.25


def _stops_dead(document: Document, start: int, end: int) -> bool:
    """Whether a plain cut would leave a neighbour at full voice against silence."""
    edge, around = to_samples(0.025, document.rate), to_samples(0.4, document.rate)
    if start < edge or end + edge > document.length:
        return False
    quiet, loud = sorted([power(document.read(start - edge, start)), power(document.read(end, end + edge))])
    return loud > _TRUNCATED_RATIO * quiet and loud > _LOUD_SHARE * power(document.read(start - around, end + around))


def deletions(document: Document, deleted: range, generate: Callable[[Plan], list[Take]], others: bool) -> list[Take]:
    """Best first. `others` also asks for the take that does not come first."""
    plain = cut(document, deleted)
    start, end = span_to_delete(document, deleted)
    damaging = _stops_dead(document, start, end)
    if not (damaging or others):
        return [plain]
    mended = generate(Plan(deleted, start, end, Line((), (), frozenset()), deleted.start))[0]
    return [mended, plain] if damaging else [plain, mended]
