"""From a recording and its transcript to a document."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from retake.align.recording import align_recording, mismatch
from retake.audio.files.decode import load_recording
from retake.audio.recording import Recording
from retake.document.document import Document
from retake.errors import RetakeError
from retake.progress import Progress, unwatched
from retake.text.normalise.spoken import spoken_text

ALIGNERS = ("sphinx", "mfa")
_MOST_WORDS = 250_000


class PoorMatch(RetakeError):
    """The text does not seem to be what the recording says. `document` is the two together, for whoever insists."""

    def __init__(self, message: str, document: Document) -> None:
        super().__init__(message)
        self.document = document


def align_document(
    audio: Recording | Sequence[Recording],
    text: str,
    aligner: str = "sphinx",
    progress: Progress = unwatched,
    *,
    anyway: bool = False,
) -> Document:
    """`audio` is a recording, or its tracks. A text that fits badly raises `PoorMatch`, unless wanted `anyway`."""
    recording = audio if isinstance(audio, Recording) else audio[0]
    if aligner not in ALIGNERS:
        raise RetakeError(f"There is no aligner {aligner!r}: use {' or '.join(ALIGNERS)}.")
    spoken = spoken_text(text)
    if not spoken:
        raise RetakeError("The transcript has no words: type what the recording says.")
    if len(spoken) > _MOST_WORDS:
        raise RetakeError(f"The transcript has over {_MOST_WORDS:,} words: give only what this recording says.")
    if aligner == "mfa":
        from retake.align.mfa import align_with_mfa  # slow to import, and seldom used

        return Document.aligned(recording, text, *align_with_mfa(recording, spoken, progress))
    placed = align_recording(recording, spoken, progress)
    document = Document.aligned(recording, text, *placed)
    if not anyway and (reason := mismatch(placed, recording.path.name)):
        raise PoorMatch(reason, document)
    return document


def open_document(audio: str | PathLike[str], text: str, *, aligner: str = "sphinx") -> Document:
    """Decode the file `audio`, and align it to `text`, which is what it says."""
    return align_document(load_recording(Path(audio)), text, aligner)
