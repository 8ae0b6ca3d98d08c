"""Data folders for C libraries, which on Windows cannot open a path with letters outside ASCII."""

import atexit
import os
import shutil
import tempfile
import uuid
from contextlib import suppress
from pathlib import Path

from retake.errors import RetakeError

_SHARED_FOLDERS = ("ProgramData", "PUBLIC")  # the temporary one usually lies under the user's name too


def ascii_folder(folder: Path) -> Path:
    """`folder` if its real path is all ASCII, and otherwise a copy that lasts as long as this process."""
    if str(folder.resolve()).isascii():
        return folder
    homes = (Path(home).resolve() for home in (tempfile.gettempdir(), *map(os.environ.get, _SHARED_FOLDERS)) if home)
    for home in homes:
        if str(home).isascii():
            copy = home / f"retake-{uuid.uuid4().hex[:12]}"
            with suppress(OSError):
                copy.mkdir(0o700)
                atexit.register(shutil.rmtree, copy, ignore_errors=True)
                return Path(shutil.copytree(folder, copy / folder.name))
    raise RetakeError(
        f"Cannot use {folder}: install Retake in a folder whose path has only unaccented English letters."
    )
