"""The times that a transcript gives, as hints for the aligner."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from retake.text.asides.lines import STAMP
from retake.text.typed import parse

# A time as files write it: "1:02", "01:02:03,500", or a video's timecode.
CLOCK = r"\d{1,3}(?:[:;]\d\d?){1,3}(?:[.,]\d{1,9})?"


class Transcript(str):
    """A text that remembers its file's times. Any change to it gives a plain string, since they would be stale."""

    stamps: tuple[tuple[int, float], ...]  # a character's offset, and when it is said

    def __new__(cls, text: str, stamps: Iterable[tuple[int, float]] = ()) -> "Transcript":
        transcript = super().__new__(cls, text)
        transcript.stamps = tuple(stamps)
        return transcript


class Hint(NamedTuple):
    word: int
    seconds: float  # about when it starts


def clock_seconds(stamp: str) -> float:
    """Of "1:02:03,5", "2:03" or "3.5". The frames of a timecode such as "01:02:03:12" are left out."""
    parts = re.split("[:;]", stamp.replace(",", "."))[:3]
    return sum(float(part) * 60**place for place, part in enumerate(reversed(parts)))


def time_hints(text: str) -> list[Hint]:
    """From the file's times and the stamps in the text. Both words and times rise, but the times may be wrong."""
    typed = parse(text)
    stamps = list(text.stamps) if isinstance(text, Transcript) else []
    stamps += [
        (aside.offset, clock_seconds(found[0])) for aside in typed.asides if (found := re.search(STAMP, aside.text))
    ]
    times: dict[int, float] = {}
    for offset, seconds in sorted(stamps):
        if not text.startswith("#", text.rfind("\n", 0, offset) + 1):
            times.setdefault(typed.words_between(offset, offset).start, seconds)
    hints = [Hint(word, seconds) for word, seconds in times.items() if word < len(typed.spoken)]
    rising: list[Hint] = []
    for hint, following in zip(hints, [*hints[1:], *hints[-1:]], strict=True):
        if hint.seconds <= following.seconds and (not rising or rising[-1].seconds < hint.seconds):
            rising.append(hint)
    return rising
