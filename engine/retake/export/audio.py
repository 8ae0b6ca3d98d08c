"""A document as an audio file."""

from pathlib import Path

import numpy as np

from retake.audio.files.encode import write_audio
from retake.audio.loudness import normalised
from retake.audio.stream import blocks_of, releasing
from retake.document.document import Document
from retake.files import check_destination
from retake.progress import Progress, stage, unwatched

_MEASURING_SHARE = 0.6  # of the time that a normalised export takes


def export_audio(document: Document, path: Path, normalise: bool = False, progress: Progress = unwatched) -> None:
    """WAV, FLAC or MP3, by the name's ending."""
    recording, read, measured = document.recording, document.render, 0.0
    progress = releasing(recording, progress)
    if normalise:
        check_destination(path, recording.path)  # before the wait
        measured = _MEASURING_SHARE
        louder = normalised(document.read, document.length, document.rate, stage(progress, 0, measured))

        def read(start: int, stop: int) -> np.ndarray:
            return recording.format.from_float(louder(start, stop))

    blocks = blocks_of(read, 0, document.length, progress=stage(progress, measured, 1))
    write_audio(path, blocks, document.length, recording, document.markers(), lossy=True)
