"""Saying what an edit did, and what each word now is."""

from collections.abc import Iterator
from enum import Enum, auto

from retake.document.document import Document
from retake.document.patch import BORROWED, GENERATED, MOVED, RECORDED, SILENCED
from retake.document.revert import old_wording
from retake.text.markup import as_written

_LONGEST_QUOTE = 9  # words


class Look(Enum):
    GENERATED = auto()
    MOVED = auto()  # real audio from another place: pasted or borrowed
    UNSURE = auto()


def look_of(document: Document, index: int) -> Look | None:
    """None for a word as it was recorded."""
    number = document.words.run_of(index)
    run = document.words.runs[number]
    word = run.words[index - run.first]
    methods = document.patches[number // 2].methods_of(word) if number % 2 else set()
    if GENERATED in methods:
        return Look.GENERATED
    if methods & {MOVED, BORROWED, RECORDED}:
        return Look.MOVED
    return Look.UNSURE if word.unsure and not word.pending else None


def looks_among(document: Document, words: range) -> Iterator[tuple[range, Look]]:
    """The runs of these words that have a look."""
    first, current = words.start, None
    for index in range(words.start, words.stop + 1):
        if (look := look_of(document, index) if index < words.stop else None) is not current:
            if current:
                yield range(first, index), current
            first, current = index, look


def clock(seconds: float, decimals: int = 0) -> str:
    minutes, rest = divmod(round(seconds, decimals), 60)
    hours, minutes = divmod(int(minutes), 60)
    tail = f"{rest:0{3 + decimals if decimals else 2}.{decimals}f}"
    return f"{hours}:{minutes:02}:{tail}" if hours else f"{minutes}:{tail}"


def shortened(text: str, most: int = _LONGEST_QUOTE) -> str:
    words = as_written(text).split()
    return " ".join(words if len(words) <= most else [*words[: most // 2], "…", *words[-(most // 2) :]])


def summary(document: Document, index: int) -> str:
    """One line, such as “Monday” → “Tuesday”."""
    old, new = shortened(old_wording(document, index)), shortened(document.typed.quote(document.place_of(index)))
    if old and new:
        return f"“{old}” → “{new}”" if old != new else f"“{new}”, said again"
    patch = document.patches[index]
    if old or new:
        return f"“{old}” {'silenced' if patch.method == SILENCED else 'deleted'}" if old else f"“{new}” added"
    seconds = patch.growth / document.rate
    return f"Pause {abs(seconds):.1f} s {'longer' if seconds > 0 else 'shorter'}"
