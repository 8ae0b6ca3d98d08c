"""From a recording and its transcript to a document."""

from os import PathLike
from pathlib import Path

from retake.align.recording import align_recording
from retake.audio.decode import load_recording
from retake.audio.recording import Recording
from retake.edit.document import Document
from retake.errors import RetakeError
from retake.progress import Progress, unwatched
from retake.text.spoken import spoken_text

ALIGNERS = ("sphinx", "mfa")


def align_document(
    recording: Recording, text: str, aligner: str = "sphinx", progress: Progress = unwatched
) -> Document:
    spoken = spoken_text(text)
    if not spoken:
        raise RetakeError("The transcript has no words: type what the recording says.")
    if aligner == "sphinx":
        words = tuple(align_recording(recording, spoken, progress))
    elif aligner == "mfa":
        from retake.align.mfa import align_with_mfa

        words = tuple(align_with_mfa(recording, spoken))
    else:
        raise RetakeError(f"There is no aligner {aligner!r}: use sphinx or mfa.")
    return Document.aligned(recording, text, words)


def open_document(audio: str | PathLike[str], text: str, *, aligner: str = "sphinx") -> Document:
    """Decode the file `audio`, and align it to `text`, which is what it says."""
    return align_document(load_recording(Path(audio)), text, aligner)
