"""Opening a recording: it is decoded once, checked, and kept in the cache."""

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from retake.audio.files import cache
from retake.audio.formats import Block
from retake.audio.recording import DECODING, Recording
from retake.errors import RetakeError
from retake.progress import Progress, unwatched

AUDIO_SUFFIXES = (
    ".wav", ".flac", ".aif", ".aiff", ".aifc", ".rf64", ".w64", ".caf", ".ogg", ".oga", ".opus", ".mp3", ".m4a",
    ".m4b", ".aac", ".wma", ".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi",
)  # fmt: skip
_LONGEST_HOURS = 12
_LOWEST_RATE, _HIGHEST_RATE = 8000, 384_000
_LOUDEST = 2.0**32  # some programs store whole-number samples as floats


def _checked_blocks(path: Path, progress: Progress) -> Iterator[Block]:
    from retake.audio.files.blocks import (
        open_blocks,  # FFmpeg is slow to import, and a cached recording does not need it
    )

    seconds, blocks = open_blocks(path, _LONGEST_HOURS * 3600)
    length, sounds = 0, False
    for block in blocks:
        if max(seconds, length / block.rate) > _LONGEST_HOURS * 3600:
            raise RetakeError(f"{path} is over {_LONGEST_HOURS} hours long: split it into shorter recordings.")
        if not _LOWEST_RATE <= block.rate <= _HIGHEST_RATE:
            raise RetakeError(
                f"{path} is sampled at {block.rate} Hz: resample it to between {_LOWEST_RATE} and {_HIGHEST_RATE} Hz."
            )
        if block.samples.dtype.kind == "f" and not (np.abs(block.samples) < _LOUDEST).all():
            raise RetakeError(f"{path} holds samples that are not numbers, or are far too large: export it again.")
        progress(min(length / block.rate / max(seconds, 1), 1))
        length += len(block.samples)
        sounds = sounds or bool((block.samples != block.samples[:1]).any())
        yield block
    if not length:
        raise RetakeError(f"{path} holds no audio: choose another recording.")
    if not sounds:
        raise RetakeError(f"{path} is silent: check that the microphone was on, or choose another recording.")


def _digest(path: Path) -> str:
    try:
        if path.exists() and not path.is_file():
            raise RetakeError(f"{path} is a folder or a device: choose an audio file.")
        if not path.stat().st_size:
            raise RetakeError(f"{path} is empty: copy or export it again.")
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise RetakeError(f"Cannot read {path} ({error.strerror}): check the path.") from error


def load_recording(
    path: Path, progress: Progress = unwatched, track: int | None = None, decoding: int = DECODING
) -> Recording:
    digest = _digest(path)
    whole = cache.recall(digest) or cache.store(digest, _checked_blocks(path, progress))
    return Recording(path.resolve(), whole.samples, whole.rate, whole.format, digest, track or 1, decoding)


def load_tracks(paths: Sequence[Path], progress: Progress = unwatched, track: int | None = None) -> list[Recording]:
    return [load_recording(path, progress, track) for path in paths]
