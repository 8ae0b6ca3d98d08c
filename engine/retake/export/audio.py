"""A document as an audio file: the mix of its tracks."""

from pathlib import Path

from retake.audio.files.encode import write_output
from retake.document.document import Document
from retake.progress import Progress, unwatched


def export_audio(
    document: Document, path: Path, normalise: bool = False, progress: Progress = unwatched, lower: bool = False
) -> list[str]:
    """WAV, FLAC, MP3 or M4A, by the name's ending. `write_output` tells of `lower`, and of the notes."""
    as_recorded = len(document.tracks) == 1 and document.plain is document
    return write_output(
        path,
        document.render if as_recorded else document.read,
        document.length,
        document.recording,
        markers=document.markers(),
        chapters=list(document.heard_chapters.values()),
        normalise=normalise,
        lower=lower,
        progress=progress,
    )
