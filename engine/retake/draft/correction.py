"""Putting a transcript right: its words are aligned anew, and the audio stays as it is."""

from collections.abc import Sequence
from dataclasses import replace

from retake.align.recording import align_stretch
from retake.document.document import Document
from retake.document.retiming import with_words
from retake.draft.changes import trace_changes
from retake.draft.draft import Draft
from retake.progress import Progress, unwatched
from retake.text.diff import Change
from retake.text.typed import parse

_MARGIN = 2  # words on each side, which may have taken up the sound of the wrong ones


def _stretches(changes: Sequence[Change], count: int) -> list[Change]:
    """The changes with their margins, joined where those meet."""
    stretches: list[Change] = []
    for change in changes:
        before, after = min(_MARGIN, change.old.start), min(_MARGIN, count - change.old.stop)
        old, new = change.old.start - before, change.new.start - before
        if stretches and stretches[-1].old.stop > old:
            joined = stretches.pop()
            old, new = joined.old.start, joined.new.start
        stretches.append(Change(range(old, change.old.stop + after), range(new, change.new.stop + after)))
    return stretches


def _realign(document: Document, replaced: range, texts: Sequence[str]) -> Document:
    words = document.words
    start = words[replaced.start - 1].end if replaced.start else 0
    end = words[replaced.stop].start if replaced.stop < len(words) else document.length
    heard = replace(document.recording, samples=document.render(start, end))
    placed = align_stretch(heard, 0, heard.length, texts)
    opens, closes = document.source_time(start), document.source_time(end)
    gaps = [gap for gap in document.gaps if gap[1] <= opens or gap[0] >= closes]
    gaps += [(document.source_time(start + a), document.source_time(start + b)) for a, b in placed.gaps]
    corrected = with_words(document, replaced, [word.moved(start) for word in placed.words])
    return replace(corrected, gaps=tuple(sorted(gap for gap in gaps if gap[0] < gap[1])))


def correct(draft: Draft, progress: Progress = unwatched) -> Document:
    document, spoken = draft.document, parse(draft.text).spoken
    stretches = _stretches(trace_changes(draft), len(document.words))
    for done, stretch in enumerate(reversed(stretches)):
        progress(done / len(stretches))
        document = _realign(document, stretch.old, spoken[stretch.new.start : stretch.new.stop])
    return replace(document, text=draft.text)
