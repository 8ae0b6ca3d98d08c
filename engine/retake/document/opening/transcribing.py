"""A document that grows as its recording is transcribed. What has not been heard yet is in its gaps."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from retake.align.placement import Placement, Span
from retake.align.recognisers.transcribe import Listener
from retake.align.recording import align_stretch
from retake.audio.recording import Recording
from retake.document.document import Document
from retake.document.opening.added_text import place_for_text, word_for
from retake.document.opening.aligning import words_to_align
from retake.text.typed import ends_sentence, parse

_SHORTEST_SECONDS = 5  # a shorter gap is an aside or a laugh, which the recogniser has passed over


def _outside(spans: Iterable[Span], start: int, stop: int) -> list[Span]:
    return [
        (a, b) for opens, closes in spans for a, b in ((opens, min(closes, start)), (max(opens, stop), closes)) if a < b
    ]


def untranscribed(document: Document) -> list[Span]:
    """The long stretches of the source that are speech with no text, and that no edit has replaced."""
    shortest, length = _SHORTEST_SECONDS * document.rate, document.recording.length
    spans = [(start, end) for start, end in document.gaps if end - start >= shortest or end == length]
    for patch in document.patches if spans else ():
        spans = _outside(spans, patch.start, patch.end)
    return spans


def nearest_first(spans: Iterable[Span], near: Callable[[], int]) -> Iterator[Span]:
    """Onwards from the sample `near()`, as one reads, and then whatever has been passed over."""
    waiting = sorted(spans)
    while waiting:
        yield waiting.pop(bisect_left(waiting, near() + 1, key=lambda span: span[1]) % len(waiting))


@dataclass(frozen=True, eq=False)
class Heard:
    """What was said from one sample of the source to another."""

    text: str
    placed: Placement
    start: int
    stop: int
    punctuated: bool

    @classmethod
    def by(cls, listener: Listener, recording: Recording, start: int, stop: int) -> "Heard":
        text = listener.hear(start, stop)
        if not parse(text).spoken:
            return cls("", Placement([], []), start, stop, False)
        return cls(text, align_stretch(recording, start, stop, words_to_align(text)), start, stop, not listener.warning)

    def first(self, recording: Recording) -> Document:
        """For the first stretch that has words."""
        return self.into(Document.aligned(recording, "", (), [(self.start, recording.length)]))

    def _spaced(self, left: str, right: str) -> str:
        """Between two parts of a text. It runs on in their line, unless that would change how a word is read."""
        left, right = left.rpartition("\n")[2], right.partition("\n")[0]
        spoken = [word for part in (left, self.text, right) for word in parse(part).spoken]
        lead = "\n" * bool(left)
        joined = (" " if left and self.punctuated and not ends_sentence(left) else lead) + self.text
        if right[:1] in ("", " ") and parse(left + joined + right).spoken == spoken:
            return joined
        return lead + self.text + "\n" * bool(right)

    def into(self, document: Document) -> Document:
        """One that has an edit in this stretch stays as it is.

        Speakers are to be looked for again, unless they have names that this would lose.
        """
        if any(self.start < patch.end and patch.start < self.stop for patch in document.patches):
            return document
        at, count = bisect_left(document.source_words, self.start, key=lambda word: word.start), len(self.placed.words)
        edits = tuple(
            replace(edit, replaced=range(edit.replaced.start + count, edit.replaced.stop + count))
            if edit.patch.start >= self.stop
            else edit
            for edit in document.edits
        )
        grown = replace(
            document,
            source_words=(*document.source_words[:at], *self.placed.words, *document.source_words[at:]),
            edits=edits,
            gaps=tuple(sorted([*_outside(document.gaps, self.start, self.stop), *self.placed.gaps])),
            diarised=document.diarised and any(not name.startswith("Speaker ") for name in document.speakers),
        )
        if not count:
            return grown
        offset = place_for_text(document, word_for(document, grown, at))
        left, right = document.text[:offset], document.text[offset:]
        return replace(grown, text=left + self._spaced(left, right) + right)
