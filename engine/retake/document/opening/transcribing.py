"""A document that grows as its recording is transcribed. What has not been heard yet is one last gap."""

from dataclasses import dataclass, replace

from retake.align.placement import Placement
from retake.align.recording import align_stretch
from retake.audio.recording import Recording
from retake.document.document import Document
from retake.document.opening.aligning import words_to_align


def untranscribed_from(document: Document) -> int | None:
    """The sample of the source from which all is speech with no text, if there is one and no edit lies there."""
    start, end = document.gaps[-1] if document.gaps else (0, 0)
    edited = any(patch.end > start for patch in document.patches)
    return start if end == document.recording.length and not edited else None


@dataclass(frozen=True, eq=False)
class Heard:
    """What was said from one sample of the source to another."""

    text: str
    placed: Placement
    start: int
    stop: int

    @classmethod
    def aligned(cls, recording: Recording, text: str, start: int, stop: int) -> "Heard":
        """`text` is empty if nothing was."""
        placed = align_stretch(recording, start, stop, words_to_align(text)) if text else Placement([], [])
        return cls(text, placed, start, stop)

    def first(self, recording: Recording) -> Document:
        return self.after(Document.aligned(recording, "", ()))

    def after(self, document: Document) -> Document:
        """The text starts a line, so that it cannot change how the words before it are read.

        Speakers are to be looked for again, unless they have names that this would lose.
        """
        length = document.recording.length
        gaps = [*(gap for gap in document.gaps if gap[0] < self.start), *self.placed.gaps]
        return replace(
            document,
            text="\n".join(filter(None, (document.text, self.text))),
            source_words=(*document.source_words, *self.placed.words),
            gaps=tuple(gaps + [(self.stop, length)] * (self.stop < length)),
            diarised=document.diarised and any(not name.startswith("Speaker ") for name in document.speakers),
        )
