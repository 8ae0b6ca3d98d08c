"""Writing files whole or not at all."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from retake.errors import RetakeError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` only if the block succeeds."""
    target = path.resolve()
    scratch = target.parent / f".retake-{uuid.uuid4().hex[:12]}.part"
    try:
        scratch.touch()
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise RetakeError(
            f"Cannot write {path} ({error.strerror or error}): choose a folder that exists and has room."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def same_file(first: Path, second: Path) -> bool:
    """True also through links, and for a file that does not exist yet."""
    try:
        return first.samefile(second)
    except OSError:
        return first.resolve() == second.resolve()


def check_destination(path: Path, *protected: Path) -> None:
    """Refuse, before any work is done, a path that cannot or must not be written."""
    if any(same_file(path, other) for other in protected):
        raise RetakeError(f"Writing {path} would overwrite a file that this job uses: choose another name.")
    if path.is_dir():
        raise RetakeError(f"{path} is a folder: give a file name.")
    if not path.resolve().parent.is_dir():
        raise RetakeError(f"The folder of {path} does not exist: create it, or choose another.")
