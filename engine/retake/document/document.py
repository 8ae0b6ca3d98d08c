"""A document: a recording, its aligned words, and the edits laid over it."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from retake.align.words import Word
from retake.audio.files.encode import write_audio
from retake.audio.files.riff import Marker, read_markers
from retake.audio.recording import Recording
from retake.audio.stream import blocks_of, releasing
from retake.document.patch import GENERATED, Edit, Patch, Span
from retake.document.words import EditedWords, Run, words_within
from retake.progress import Progress, unwatched
from retake.text.typed import Typed, parse


@dataclass(frozen=True, eq=False, repr=False)
class Document:
    """Immutable: an edit makes a new one, and undo is the one before.

    Its public members are `text`, `rate`, `length`, `read`, `report` and `export`.
    """

    recording: Recording
    source_words: tuple[Word, ...]
    text: str  # as typed; it has a spoken word for each of `words`
    edits: tuple[Edit, ...] = ()
    gaps: tuple[tuple[int, int], ...] = ()  # spans of the source that hold speech with no text
    speakers: tuple[str, ...] = ()  # their names; one who is merged into another keeps the place
    diarised: bool = False  # whether speakers have been looked for, or set by hand

    @classmethod
    def aligned(
        cls, recording: Recording, text: str, words: Sequence[Word], gaps: Sequence[tuple[int, int]] = ()
    ) -> "Document":
        """A recording with no edits yet."""
        return cls(recording, tuple(words), text, gaps=tuple(gaps))

    @property
    def rate(self) -> int:
        return self.recording.rate

    @property
    def length(self) -> int:
        """In samples per channel."""
        return self.recording.length + self.words.runs[-1].shift

    @property
    def typed(self) -> Typed:
        return parse(self.text)

    @cached_property
    def patches(self) -> tuple[Patch, ...]:
        return tuple(edit.patch for edit in self.edits)

    @cached_property
    def words(self) -> EditedWords:
        runs, at, shift, count = [], 0, 0, 0
        for edit, patch in zip(self.edits, self.patches, strict=True):
            runs.append(Run(self.source_words[at : edit.replaced.start], shift, count))
            count += edit.replaced.start - at
            runs.append(Run(patch.words, patch.start + shift, count))
            count += len(patch.words)
            at, shift = edit.replaced.stop, shift + len(patch.samples) - (patch.end - patch.start)
        return EditedWords([*runs, Run(self.source_words[at:], shift, count)])

    @cached_property
    def patch_spans(self) -> list[tuple[int, int]]:
        """Where each patch lies in the output."""
        starts = (run.shift for run in self.words.runs[1::2])
        return [(start, start + len(patch.samples)) for start, patch in zip(starts, self.patches, strict=True)]

    @property
    def spans(self) -> list[Span]:
        """How the output's samples were made, wherever they are not the source's."""
        placed = zip(self.patches, self.patch_spans, strict=True)
        return [span.moved(start) for patch, (start, _) in placed for span in patch.spans]

    def name_of(self, speaker: int) -> str:
        return self.speakers[speaker] if speaker < len(self.speakers) else f"Speaker {speaker + 1}"

    def speaker_of(self, word: Word) -> str:
        return self.name_of(word.speaker)

    def place_of(self, edit: int) -> range:
        """The indices of an edit's words."""
        return self.words.runs[2 * edit + 1].place

    def patch_from(self, sample: int) -> int:
        """The index of the patch that holds this sample of the output, or else of the next; there may be none."""
        return bisect_right(self.patch_spans, sample, key=lambda span: span[1])

    def source_time(self, sample: int) -> int:
        """Where a sample of the output lies in the source. All of a patch maps to its start."""
        index = self.patch_from(sample)
        sample -= self.words.runs[2 * index].shift
        return min(sample, self.patches[index].start) if index < len(self.patches) else sample

    def output_time(self, sample: int) -> int:
        """Where a sample of the source lies in the output. All that a patch replaces maps to its start."""
        index = bisect_right(self.patches, sample, key=lambda patch: patch.end)
        if index < len(self.patches):
            sample = min(sample, self.patches[index].start)
        return sample + self.words.runs[2 * index].shift

    def pieces(self, start: int, stop: int) -> Iterator[tuple[Recording | Patch, int, int]]:
        """The output from `start` to `stop`, as slices of the source and of patches."""
        at, stop = max(start, 0), min(stop, self.length)
        index = self.patch_from(at)
        while at < stop:
            begins, ends = self.patch_spans[index] if index < len(self.patches) else (stop, stop)
            if at < begins:
                source, count = at - self.words.runs[2 * index].shift, min(begins, stop) - at
                yield self.recording, source, source + count
            else:
                count = min(ends, stop) - at
                yield self.patches[index], at - begins, at - begins + count
                index += 1
            at += count

    def render(self, start: int, stop: int) -> np.ndarray:
        """The output in the recording's own sample type."""
        slices = [owner.samples[first:last] for owner, first, last in self.pieces(start, stop)]
        return np.concatenate([self.recording.samples[:0], *slices])

    def read(self, start: int, stop: int) -> np.ndarray:
        """The output as (samples, channels) floats. The span is cut to the document."""
        return self.recording.format.to_float(self.render(start, stop))

    def with_edit(self, index: int, edit: Edit | None) -> "Document":
        """With another edit in place of this one, or none. The caller brings `text` up to date."""
        return replace(self, edits=(*self.edits[:index], *([edit] if edit else []), *self.edits[index + 1 :]))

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

    def markers(self) -> list[Marker]:
        """The spans that the voice model made, and the source's own markers, which may be from an earlier export."""
        made = [Marker(start, end, "Generated by Retake") for start, end, method in self.spans if method == GENERATED]
        own = read_markers(self.recording.path)
        return sorted([*made, *(Marker(self.output_time(a), self.output_time(b), label) for a, b, label in own)])

    def export(self, path: str | PathLike[str], progress: Progress = unwatched) -> None:
        """Write a WAV or FLAC file at the source's rate, channels and bit depth, with the source's tags."""
        blocks = blocks_of(self.render, 0, self.length, progress=releasing(self.recording, progress))
        write_audio(Path(path), blocks, self.length, self.recording, self.markers())
