"""Writing files whole or not at all."""

import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from retake.errors import RetakeError


def _cannot_write(path: Path, error: OSError) -> RetakeError:
    return RetakeError(f"Cannot write {path} ({error.strerror or error}): choose a writable folder that has room.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` only if the block succeeds."""
    target = path.resolve()
    scratch = target.parent / f".retake-{uuid.uuid4().hex[:12]}.part"
    try:
        scratch.touch()
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())  # some disks say only now that they are full
        with suppress(OSError):
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise _cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def identity(path: Path) -> object:
    """Equal for two names of one file, through links too, and for a file that does not exist yet."""
    try:
        status = path.stat()
    except OSError:
        return path.resolve()
    return status.st_dev, status.st_ino


def check_destination(path: Path, *protected: Path) -> None:
    """Refuse, before any work is done, a path that cannot or must not be written."""
    if identity(path) in map(identity, protected):
        raise RetakeError(f"Writing {path} would overwrite a file that this job uses: choose another name.")
    if path.exists() and not path.is_file():
        raise RetakeError(f"{path} is a folder or a device: give a file name.")
    if not path.resolve().parent.is_dir():
        raise RetakeError(f"The folder of {path} does not exist: create it, or choose another.")
    try:
        tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise _cannot_write(path, error) from error
