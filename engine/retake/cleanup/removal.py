"""Taking out any mixture of fillers and attempts."""

from collections.abc import Iterable
from dataclasses import replace

from retake.cleanup.fillers import without_words
from retake.cleanup.finding import Finding
from retake.cleanup.pauses import cut_sound
from retake.document.document import Document
from retake.document.retiming import with_words
from retake.draft.draft import Draft
from retake.errors import RetakeError
from retake.progress import Progress, unwatched


def _without_unwritten(document: Document, filler: Finding) -> Document:
    start, end = document.source_time(filler.start), document.source_time(filler.end)
    try:
        document = cut_sound(document, filler.start, filler.end)
    except RetakeError:  # the words on each side leave nothing of it
        return document
    parts = (part for a, b in document.gaps for part in ((a, min(b, start)), (max(a, end), b)))
    return replace(document, gaps=tuple((a, b) for a, b in parts if a < b))


def _joined(runs: Iterable[range]) -> list[range]:
    joined: list[range] = []
    for run in sorted(runs, key=lambda run: run.start):
        if joined and run.start < joined[-1].stop:
            run = range(joined[-1].start, max(joined.pop().stop, run.stop))
        joined.append(run)
    return joined


def without(document: Document, findings: Iterable[Finding], progress: Progress = unwatched) -> Draft:
    """Fillers that have no text are cut at once. Words are typed out of the draft, which is still to be rendered."""
    findings = list(findings)
    unwritten = sorted((each for each in findings if each.kind == "unwritten"), key=lambda each: -each.start)
    for index, word in (retimed for filler in unwritten for retimed in filler.retimed):
        document = with_words(document, range(index, index + 1), [word])
    for done, filler in enumerate(unwritten):
        progress(done / len(unwritten))
        document = _without_unwritten(document, filler)
    return without_words(document, _joined(each.words for each in findings if each.words))
