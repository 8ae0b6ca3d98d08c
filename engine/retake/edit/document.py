"""A document: a recording, its aligned words, and the patches laid over it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from retake.align.words import Word
from retake.audio.export import write_audio
from retake.audio.recording import Recording
from retake.progress import Progress, unwatched
from retake.text.tokens import Token, tokenise

_EXPORT_BLOCK = 1 << 20


@dataclass(frozen=True, eq=False)
class Patch:
    """Samples, in the recording's format, that stand in for the source's from `start` to `end`."""

    start: int
    end: int
    samples: np.ndarray
    methods: tuple[str, ...]  # how they were made: generated, borrowed, cut


@dataclass(frozen=True, eq=False)
class Take:
    """One way to make an edit. Its times are those of the document that it was made for."""

    start: int
    end: int
    samples: np.ndarray  # (samples, channels) floats
    words: tuple[Word, ...]
    method: str


def words_within(words: Sequence[Word], start: int, end: int) -> Sequence[Word]:
    return words[bisect_left(words, start, key=lambda w: w.start) : bisect_right(words, end, key=lambda w: w.end)]


def words_touching(words: Sequence[Word], start: int, end: int) -> Sequence[Word]:
    return words[bisect_right(words, start, key=lambda w: w.end) : bisect_left(words, end, key=lambda w: w.start)]


@dataclass(frozen=True, eq=False, repr=False)
class Document:
    """Immutable: an edit makes a new one, and undo is the one before.

    Its public members are `text`, `rate`, `length`, `read`, `report` and `export`.
    """

    recording: Recording
    source_words: tuple[Word, ...]
    text: str
    words: tuple[Word, ...]  # timed in the output
    patches: tuple[Patch, ...] = ()
    gaps: tuple[tuple[int, int], ...] = ()  # spans of the source that hold speech with no text

    @classmethod
    def aligned(
        cls, recording: Recording, text: str, words: Sequence[Word], gaps: Sequence[tuple[int, int]] = ()
    ) -> "Document":
        """A recording with no edits yet."""
        timed = tuple(words)
        return cls(recording, timed, text, timed, gaps=tuple(gaps))

    @property
    def rate(self) -> int:
        return self.recording.rate

    @property
    def length(self) -> int:
        """In samples per channel."""
        if not self.patches:
            return self.recording.length
        return self.patch_spans[-1][1] + self.recording.length - self.patches[-1].end

    @cached_property
    def tokens(self) -> list[Token]:
        return tokenise(self.text)

    @cached_property
    def patch_spans(self) -> list[tuple[int, int]]:
        """Where each patch lies in the output."""
        spans, shift = [], 0
        for patch in self.patches:
            spans.append((patch.start + shift, patch.start + shift + len(patch.samples)))
            shift = spans[-1][1] - patch.end
        return spans

    def pieces(self, start: int, stop: int) -> Iterator[tuple[np.ndarray, int, int]]:
        """The output from `start` to `stop`, as slices of the source and of patches."""
        at, stop = max(start, 0), min(stop, self.length)
        index = bisect_right(self.patch_spans, at, key=lambda span: span[1])
        while at < stop:
            begins, ends = self.patch_spans[index] if index < len(self.patches) else (stop, stop)
            if at < begins:
                source, count = self.source_time(at), min(begins, stop) - at
                yield self.recording.samples, source, source + count
            else:
                count = min(ends, stop) - at
                yield self.patches[index].samples, at - begins, at - begins + count
                index += 1
            at += count

    def source_time(self, sample: int) -> int:
        """Where a sample of the output lies in the source. All of a patch maps to its start."""
        index = bisect_right(self.patch_spans, sample, key=lambda span: span[0]) - 1
        if index < 0:
            return sample
        patch, ends = self.patches[index], self.patch_spans[index][1]
        return patch.start if sample < ends else patch.end + sample - ends

    def _render(self, start: int, stop: int) -> np.ndarray:
        slices = [samples[first:last] for samples, first, last in self.pieces(start, stop)]
        return np.concatenate([self.recording.samples[:0], *slices])

    def read(self, start: int, stop: int) -> np.ndarray:
        """The output as (samples, channels) floats. The span is cut to the document."""
        return self.recording.format.to_float(self._render(start, stop))

    def with_take(self, replaced: range, take: Take) -> "Document":
        """With `take` in place of the words `replaced`. The caller brings `text` up to date."""
        spans = self.patch_spans
        first = bisect_right(spans, take.start, key=lambda span: span[1])
        last = bisect_left(spans, take.end, key=lambda span: span[0])
        start, end = take.start, take.end
        source_start, source_end = self.source_time(start), self.source_time(end - 1) + 1
        # Patches that the take overlaps become part of it.
        if first < last and spans[first][0] <= start:
            start, source_start = spans[first][0], self.patches[first].start
        if first < last and spans[last - 1][1] >= end:
            end, source_end = spans[last - 1][1], self.patches[last - 1].end
        new = self.recording.format.from_float(take.samples)
        samples = np.concatenate([self._render(start, take.start), new, self._render(take.end, end)])
        samples.flags.writeable = False
        methods = {take.method, *(method for patch in self.patches[first:last] for method in patch.methods)}
        patch = Patch(source_start, source_end, samples, tuple(sorted(methods)))
        growth = len(new) - (take.end - take.start)
        later = (word.moved(growth) for word in self.words[replaced.stop :])
        return replace(
            self,
            words=(*self.words[: replaced.start], *take.words, *later),
            patches=(*self.patches[:first], patch, *self.patches[last:]),
        )

    def report(self) -> dict[str, Any]:
        """Every span that differs from the source, half-open and in samples per channel."""
        edits = [
            {
                "old": " ".join(word.text for word in words_within(self.source_words, patch.start, patch.end)),
                "new": " ".join(word.text for word in words_within(self.words, *span)),
                "source": [patch.start, patch.end],
                "output": list(span),
                "methods": list(patch.methods),
            }
            for patch, span in zip(self.patches, self.patch_spans, strict=True)
        ]
        return {"edits": edits}

    def export(self, path: str | PathLike[str], progress: Progress = unwatched) -> None:
        """Write a WAV or FLAC file at the source's rate, channels and bit depth."""

        def blocks() -> Iterator[np.ndarray]:
            for start in range(0, self.length, _EXPORT_BLOCK):
                progress(start / self.length)
                yield self._render(start, start + _EXPORT_BLOCK)

        write_audio(Path(path), blocks(), self.length, self.recording)
