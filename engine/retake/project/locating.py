"""How a project points to its recording, and finds it again."""

import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

from retake.audio.files.decode import load_recording
from retake.audio.recording import Recording
from retake.errors import RetakeError
from retake.progress import Progress


class RecordingLost(RetakeError):
    """The project is sound, but its recording is missing or is no longer the same."""


def point_to(recording: Recording, folder: Path) -> dict[str, Any]:
    try:
        relative = Path(os.path.relpath(recording.path, folder)).as_posix()
    except ValueError:  # on another drive
        relative = recording.path.name
    entry: dict[str, Any] = {"paths": [relative, str(recording.path)], "sha256": recording.digest}
    with suppress(OSError):  # the edits are worth saving even if the recording has just gone
        entry["bytes"] = recording.path.stat().st_size
    return entry


def _alike(folder: Path, name: str, size: int | None) -> Iterator[Path]:
    """Files of that name or size, in the folder and just under it."""
    for path in chain(folder.glob("*"), folder.glob("*/*")):
        with suppress(OSError):
            if path.is_file() and (path.name == name or path.stat().st_size == size):
                yield path


def find_recording(entry: dict[str, Any], project: Path, hint: Path | None, progress: Progress) -> Recording:
    folder, name = project.resolve().parent, Path(entry["paths"][0]).name
    named = [hint] if hint else [path for place in entry["paths"] if (path := (folder / place).resolve()).is_file()]
    tried = set()
    for path in chain(named, () if hint else _alike(folder, name, entry.get("bytes"))):
        if path not in tried:
            tried.add(path)
            try:
                if (recording := load_recording(path, progress)).digest == entry["sha256"]:
                    return recording
            except RetakeError as error:
                if path in named:  # perhaps the right file, on a full disk
                    raise RecordingLost(str(error)) from error
    if hint:
        raise RecordingLost(f"{hint.name} is not the recording that these edits were made to: choose {name}.")
    state = "has changed since the project was saved" if named else "is missing"
    raise RecordingLost(f"The recording {name} {state}: find the original, or put it beside the project.")
