"""Decoded recordings, kept on disk and mapped into memory. The least recently used go when there are too many."""

import os
import tempfile
import time
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO

import numpy as np
import platformdirs

from retake.audio.formats import Block, format_holding
from retake.errors import RetakeError

LARGEST_BYTES = 8 * 2**30
_KEPT_SECONDS = 7 * 86_400
_ABANDONED_SECONDS = 3600  # since a half-written entry last grew
_SUFFIX, _PARTIAL = ".samples", ".partial"


def cache_folder() -> Path:
    return Path(os.environ.get("RETAKE_CACHE") or platformdirs.user_cache_path("retake", appauthor=False)) / "decoded"


def _mapped(file: Path | IO[bytes], rate: int, subtype: str, shape: tuple[int, int]) -> Block:
    sample_format = format_holding(subtype)
    return Block(rate, sample_format, np.asarray(np.memmap(file, sample_format.dtype, "r", shape=shape)))


def recall(digest: str) -> Block | None:
    """An entry's name says all about it: digest_rate_length_channels_format. One that is too short does not map."""
    with suppress(OSError, ValueError):
        for entry in cache_folder().glob(f"{digest}_*{_SUFFIX}"):
            _, rate, length, channels, subtype = entry.stem.split("_", 4)
            os.utime(entry)
            return _mapped(entry, int(rate), subtype, (int(length), int(channels)))
    return None


def tidy(largest: int = LARGEST_BYTES) -> None:
    """A recording that is open lives on without its entry, or on Windows keeps it."""
    entries = []
    for entry in cache_folder().glob("*"):
        with suppress(OSError):
            entries.append((entry.stat(), entry))
    total = 0
    for status, entry in sorted(entries, key=lambda pair: -pair[0].st_mtime):
        age = time.time() - status.st_mtime
        unwanted = entry.suffix == _SUFFIX and (total + status.st_size > largest or age > _KEPT_SECONDS)
        if unwanted or (entry.suffix == _PARTIAL and age > _ABANDONED_SECONDS):
            with suppress(OSError):
                entry.unlink()
        else:
            total += status.st_size


def _write(file: IO[bytes], blocks: Iterable[Block]) -> tuple[int, str, tuple[int, int]]:
    length = 0
    for block in blocks:
        file.write(block.samples.tobytes())
        length += len(block.samples)
    file.flush()
    return block.rate, block.format.subtype, (length, block.samples.shape[1])


def _add_entry(digest: str, blocks: Iterable[Block], folder: Path) -> Block:
    partial = folder / f"{uuid.uuid4().hex}{_PARTIAL}"
    try:
        with partial.open("wb") as file:
            rate, subtype, shape = _write(file, blocks)
            os.fsync(file.fileno())  # or a power cut could leave a whole-looking entry of zeros
        entry = partial.replace(folder / f"{digest}_{rate}_{shape[0]}_{shape[1]}_{subtype}{_SUFFIX}")
        return _mapped(entry, rate, subtype, shape)
    finally:
        partial.unlink(missing_ok=True)
        tidy()


def store(digest: str, blocks: Iterable[Block]) -> Block:
    """All of `blocks`, of which there must be some, as one. Without a usable cache, a temporary file holds them."""
    folder = cache_folder()
    with suppress(OSError):
        folder.mkdir(0o700, parents=True, exist_ok=True)
    try:
        if folder.is_dir() and os.access(folder, os.W_OK):
            return _add_entry(digest, blocks, folder)
        folder = Path(tempfile.gettempdir())
        with tempfile.TemporaryFile() as file:
            return _mapped(file, *_write(file, blocks))
    except OSError as error:
        raise RetakeError(
            f"Cannot keep the decoded audio in {folder} ({error.strerror or error}): "
            "free some space there, or set RETAKE_CACHE to another folder."
        ) from error
