"""Hearing a span of one track again, with the second listener."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from retake.align.listener import Hearing, Listener
from retake.align.words import Word
from retake.audio.recording import Recording
from retake.audio.signal import mix_down, resample
from retake.audio.time import SPEECH_RATE, to_samples
from retake.cleanup.finding import Finding
from retake.document.document import Document
from retake.progress import Progress
from retake.takes.tracks.crosstalk import own_speech, without_leak

_known: WeakKeyDictionary[Recording, dict[int, Hearing]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Listening:
    context_seconds: float = 1.0  # on each side; with less, the listener misspells more
    edge_seconds: float = 0.02  # at each end of a span, where a neighbour's letter may lie
    mask: float = 0.003  # noise, as a share of the peak; in silence the listener hears a leak however faint it is
    near_words: int = 10  # on each side, of all tracks, that what is heard is held against
    longest_gap: float = 10  # seconds; a longer one is for the recogniser, which spells better and punctuates
    least_certainty: float = 0.5  # of every letter of a missing word; the rest are more often noise or part of a word


LISTENING = Listening()


class Spelt(NamedTuple):
    """A `HeardWord`, timed in samples of the output."""

    text: str
    start: int
    end: int
    certainty: float


class Overheard(NamedTuple):
    """A hearing, and where in the output it begins."""

    hearing: Hearing
    opens: int
    rate: int

    @property
    def words(self) -> list[Spelt]:
        return [
            Spelt(text, self.opens + to_samples(start, self.rate), self.opens + to_samples(end, self.rate), certainty)
            for text, start, end, certainty in self.hearing.words
        ]

    def misfits(self, texts: Sequence[str], start: int, end: int) -> list[float]:
        """As `Hearing.misfits`, without the very edges of the span, where a neighbour's letter may lie."""
        opens, closes = ((edge - self.opens) / self.rate for edge in (start, end))
        return self.hearing.misfits(texts, opens + LISTENING.edge_seconds, max(closes - LISTENING.edge_seconds, 0))


def speaking_in(document: Document, start: int, end: int) -> np.ndarray | None:
    """As `own_speech`; None for a document with one track."""
    return own_speech(document, start, end) if len(document.tracks) > 1 else None


def speech_of(document: Document, track: int, start: int, end: int, speaking: np.ndarray | None) -> np.ndarray:
    """A span of a track as mono samples at SPEECH_RATE, without the others' leak."""
    lane = document.renderer_of(track)
    samples = lane.read(*(lane.time_from(document.renderer, edge) for edge in (start, end)))
    speech = resample(mix_down(samples), lane.rate, SPEECH_RATE).astype(np.float64)
    return speech if speaking is None else without_leak(speech, speaking, track)


def overhear(
    document: Document, listener: Listener, track: int, start: int, end: int, also: Sequence[Word] = ()
) -> Overheard:
    """A span of the output's samples, with some speech on each side, and any near words that are `also` wanted.

    The same sound is heard only once.
    """
    context = to_samples(LISTENING.context_seconds, document.rate)
    opens = max(min([start - context, *(word.start - context // 2 for word in also)]), start - 3 * context, 0)
    closes = min(max([end + context, *(word.end + context // 2 for word in also)]), end + 3 * context, document.length)
    speech = speech_of(document, track, opens, closes, speaking := speaking_in(document, opens, closes))
    if speaking is not None:
        speech += np.random.default_rng(0).normal(0, LISTENING.mask * np.abs(speech).max(initial=0), len(speech))
    known, key = _known.setdefault(document.sources[0], {}), hash(speech.tobytes())
    if key not in known:
        known[key] = listener.hear(speech)
    return Overheard(known[key], opens, document.rate)


def near_on(document: Document, finding: Finding) -> dict[int, Word]:
    """The words around a finding that are on its track, by their indices."""
    near = LISTENING.near_words
    around = range(max(finding.words.start - near, 0), min(finding.words.stop + near, len(document.words)))
    return {index: word for index in around if (word := document.words[index]).track == finding.track}


def counted(findings: Sequence[Finding], progress: Progress) -> Iterator[Finding]:
    for done, finding in enumerate(findings):
        progress(done / len(findings))
        yield finding
