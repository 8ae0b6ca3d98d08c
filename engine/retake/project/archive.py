"""The .retake file: a zip of project.json and the members that it names."""

import json
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from retake.errors import RetakeError
from retake.files import check_destination, replacing
from retake.progress import Progress, unwatched
from retake.project.locating import find_recording
from retake.project.migration import read_version_1
from retake.project.records import FORMAT_VERSION, LearntVoice, Members, Project, encode, read_index, write_index

__all__ = ["INDEX", "SUFFIX", "LearntVoice", "Project", "load_project", "read_project", "save_project"]

SUFFIX = ".retake"
INDEX = "project.json"


def save_project(project: Project, path: Path) -> None:
    """The file is replaced in one step, once all of the new one is on the disk."""
    check_destination(path, project.document.recording.path)
    members = Members()
    index = write_index(project, path.resolve().parent, members)
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(INDEX, json.dumps(index))
        for name, content in members.items():
            archive.writestr(name, encode(content), None if name.endswith(".json") else zipfile.ZIP_STORED)


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RetakeError(f"Cannot read {path} ({error.strerror}): check the path.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, AttributeError) as error:
        raise RetakeError(f"{path} is damaged or not a project ({error}): open a backup, or the recording.") from error


def read_project(read: Callable[[str], bytes], path: Path, source: Path | None, progress: Progress) -> Project:
    """`read` gives a member by its name, and `path` is where the project lies."""
    with _explaining(path):
        index = json.loads(read(INDEX))
        if index["version"] > FORMAT_VERSION:
            raise RetakeError(f"{path} was saved by a newer Retake: upgrade Retake to open it.")
        recording = find_recording(index["recording"], path, source, progress)
        return (read_version_1 if index["version"] == 1 else read_index)(index, read, recording)


def load_project(path: Path, source: Path | None = None, progress: Progress = unwatched) -> Project:
    """`source` is where the recording is now, if the project cannot find it."""
    with _explaining(path), zipfile.ZipFile(path) as archive:
        return read_project(archive.read, path, source, progress)
