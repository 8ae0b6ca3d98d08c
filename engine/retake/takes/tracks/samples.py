"""The recorded sound from which to learn how one track hears another, near an edit."""

from collections.abc import Collection
from dataclasses import dataclass
from heapq import nsmallest

import numpy as np

from retake.audio.mix import at_rate, parts_of, read_at_rate
from retake.audio.time import to_samples
from retake.document.document import Document


@dataclass(frozen=True)
class Learning:
    words: int = 24  # shared among the speaking tracks
    around_seconds: float = 0.4  # of each, for the room and the delay
    most_seconds: int = 12  # in all


LEARNING = Learning()


def spans_to_learn(document: Document, speaking: Collection[int], start: int) -> list[tuple[int, int]]:
    """In the source: around the words of these tracks that are nearest to a sample of the output."""
    place, around = document.source_time(start), to_samples(LEARNING.around_seconds, document.rate)
    heard = [(place, place)]
    for track in speaking:
        own = (word.heard for word in document.source_words if word.track == track)
        heard += nsmallest(LEARNING.words // len(speaking) + 1, own, key=lambda span: abs(span[0] - place))
    if len(heard) == 1:  # a track with no words may be a double of one that has them
        around = LEARNING.most_seconds * document.rate // 2
    spans: list[tuple[int, int]] = []
    for opens, closes in sorted(heard):
        if spans and opens - around <= spans[-1][1]:
            spans[-1] = spans[-1][0], max(spans[-1][1], closes + around)
        else:
            spans.append((opens - around, closes + around))
    spans.sort(key=lambda span: max(span[0] - place, place - span[1]))
    lengths = np.cumsum([0, *(closes - opens for opens, closes in spans)])
    most = LEARNING.most_seconds * document.rate
    return [(a, min(b, a + 2 * most)) for (a, b), before in zip(spans, lengths, strict=False) if before < most]


def recorded(document: Document, track: int, spans: Collection[tuple[int, int]], rate: int) -> np.ndarray:
    """These spans of a track's source, one after another, at any rate."""
    own = parts_of(document.recording)[track].placed
    edges = ((at_rate(start, document.rate, rate), at_rate(end, document.rate, rate)) for start, end in spans)
    return np.concatenate([read_at_rate(own.read, own.rate, rate, *each) for each in edges])
