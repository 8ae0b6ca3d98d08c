"""Takes made of words that were cut or copied from another place."""

from dataclasses import replace

import numpy as np

from retake.audio.time import to_samples
from retake.document.document import Document
from retake.document.overlay import spans_between
from retake.document.patch import MOVED, Take
from retake.draft.changes import Clip
from retake.takes.plan import gap_before, span_of
from retake.takes.splice import Insert, bias_around, splice

HANDLE_SECONDS = 0.05  # on each side of new audio, for `splice` to fade over
_MOST_PAUSE_SECONDS = 0.25  # that goes along on each side


def _destination(document: Document, replaced: range) -> tuple[int, int]:
    """The words that give way, or the middle of the pause."""
    if replaced:
        return span_of(document, replaced)
    opens, closes = gap_before(document, replaced.start)
    inside = min((closes - opens) // 2, to_samples(_MOST_PAUSE_SECONDS, document.rate))
    at = opens + inside if replaced.start else closes - inside
    return at, at


def move(document: Document, replaced: range, clip: Clip) -> Take:
    source, rate = clip.document, document.rate
    words = source.words[clip.words.start : clip.words.stop]
    start, end = words[0].start, words[-1].end
    if not replaced:  # with nothing to take over, the words bring some of their own pauses
        most = to_samples(_MOST_PAUSE_SECONDS, rate)
        start -= min((start - gap_before(source, clip.words.start)[0]) // 2, most)
        end += min((gap_before(source, clip.words.stop)[1] - end) // 2, most)
    handle = to_samples(HANDLE_SECONDS, rate)
    samples = source.read(start - handle, end + handle) - bias_around(source, start)
    samples = np.pad(samples, ((max(handle - start, 0), max(end + handle - source.length, 0)), (0, 0)))
    insert = Insert(samples, handle, 0, [word.moved(handle - start) for word in words], MOVED)
    take = splice(document, *_destination(document, replaced), insert)
    shift = take.words[0].edges[1] - words[0].edges[1]  # not its start, which the splice may have trimmed
    inherited = [span.moved(shift) for span in spans_between(source.spans, start, end)]
    return replace(take, inherited=tuple(spans_between(inherited, take.start, take.start + len(take.samples))))
