"""Writing audio files."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import soundfile

from retake.audio.recording import Recording
from retake.errors import RetakeError
from retake.files import check_destination, replacing

_WAV_LIMIT = 2**32 - 1024  # bytes
_FLAC_SUBTYPES = {"PCM_U8": "PCM_S8", "PCM_16": "PCM_16", "PCM_24": "PCM_24"}


def check_export(path: Path, like: Recording) -> None:
    check_destination(path, like.path)
    suffix = path.suffix.lower()
    if suffix not in (".wav", ".flac"):
        raise RetakeError(f"Cannot export {path}: end the name in .wav or .flac, which keep every sample.")
    if suffix == ".flac" and like.format.subtype not in _FLAC_SUBTYPES:
        raise RetakeError(f"FLAC cannot hold this recording's {like.format.bits}-bit samples: export a .wav.")


def write_audio(path: Path, blocks: Iterable[np.ndarray], length: int, like: Recording) -> None:
    """Write `length` samples at the rate, channels and bit depth of `like`."""
    check_export(path, like)
    size = length * like.channels * like.format.bits // 8
    container, subtype = "WAV" if size < _WAV_LIMIT else "RF64", like.format.subtype
    if path.suffix.lower() == ".flac":
        container, subtype = "FLAC", _FLAC_SUBTYPES[subtype]
    try:
        with (
            replacing(path) as scratch,
            soundfile.SoundFile(scratch, "w", like.rate, like.channels, subtype, format=container) as file,
        ):
            for block in blocks:
                file.write(block)
    except (soundfile.SoundFileError, AssertionError) as error:  # soundfile asserts on a short write
        raise RetakeError(f"Cannot write {path}: check that the disk has room.") from error
