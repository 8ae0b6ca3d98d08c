"""One track's output, as it is exported: with its noise removal and levelling, but not its place in the mix."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from retake.audio.mix import Part
from retake.audio.recording import Recording
from retake.audio.stream import Reader
from retake.document.patch import GENERATED, Patch, Span
from retake.document.tracks.renderer import Renderer


@dataclass(frozen=True, eq=False)
class Stem:
    """Its times are samples at the track's own rate."""

    track: int
    part: Part
    renderer: Renderer
    enhanced: Reader | None  # set if every sample may differ from the source's

    @property
    def recording(self) -> Recording:
        return self.part.source

    @property
    def rate(self) -> int:
        return self.renderer.rate

    @property
    def length(self) -> int:
        return self.renderer.length

    @property
    def spans(self) -> list[Span]:
        """How its samples were made, wherever they are not the source's. Speech is generated on one track only."""
        placed = zip(self.renderer.patches, self.renderer.spans, strict=True)
        spans = (span.moved(start) for patch, (start, _) in placed for span in patch.spans)
        return [span for span in spans if span.method != GENERATED or span.track == self.track]

    def read(self, start: int, stop: int) -> np.ndarray:
        start, stop = (min(max(edge, 0), self.length) for edge in (start, stop))
        return (self.enhanced if self.enhanced and start < stop else self.renderer.read)(start, stop)

    def render(self, start: int, stop: int) -> np.ndarray:
        """In the track's own sample type."""
        if self.enhanced:
            return self.recording.format.from_float(self.read(start, stop))
        return self.renderer.render(start, stop)

    def output_time(self, sample: int) -> int:
        """Where a sample of the track's file lies in the stem."""
        return self.renderer.output_time(sample + self.part.offset)

    def clips(self) -> Iterator[tuple[Recording | np.ndarray | None, int, int]]:
        """All of it, never `enhanced`, as slices of the file, of edits' samples, and of silence, which is None."""
        opens, closes = self.part.offset, self.part.offset + self.recording.length
        for owner, first, last in self.renderer.pieces(0, self.length):
            if isinstance(owner, Patch):
                yield owner.samples, first, last
                continue
            if first < opens:
                yield None, 0, min(last, opens) - first
            if max(first, opens) < min(last, closes):
                yield self.recording, max(first, opens) - opens, min(last, closes) - opens
            if last > closes:
                yield None, 0, last - max(first, closes)
