"""Project files: a zip of project.json, each patch's samples, and any learnt voices."""

import io
import json
import os
import zipfile
import zlib
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from retake.align.words import Word
from retake.audio.decode import load_recording
from retake.audio.recording import Recording
from retake.edit.document import Document, Patch
from retake.errors import RetakeError
from retake.files import check_destination, replacing
from retake.text.spoken import spoken_text

FORMAT_VERSION = 1
SUFFIX = ".retake"
_INDEX = "project.json"


@dataclass(frozen=True)
class LearntVoice:
    place: int  # a sample of the source at which this speaker is speaking
    base: str  # the fingerprint of the model that it was learnt on
    weights: bytes  # those that differ from that model's, as safetensors


@dataclass(frozen=True)
class Project:
    document: Document
    voices: tuple[LearntVoice, ...] = ()


def _relative(recording: Path, project: Path) -> str:
    try:
        return Path(os.path.relpath(recording, project.resolve().parent)).as_posix()
    except ValueError:  # on another drive
        return recording.name


def _listed(words: tuple[Word, ...]) -> list[Any]:
    return [[word.text, word.start, word.phones, word.lengths] for word in words]


def save_project(project: Project, path: Path) -> None:
    document, recording = project.document, project.document.recording
    check_destination(path, recording.path)
    index = {
        "version": FORMAT_VERSION,
        "recording": {
            "paths": [_relative(recording.path, path), str(recording.path)],
            "sha256": recording.digest,
        },
        "text": document.text,
        "source_words": _listed(document.source_words),
        "words": _listed(document.words),
        "patches": [{"start": p.start, "end": p.end, "methods": p.methods} for p in document.patches],
        "voices": [{"place": voice.place, "base": voice.base} for voice in project.voices],
    }
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_INDEX, json.dumps(index))
        for number, patch in enumerate(document.patches):
            with archive.open(f"patches/{number}.npy", "w") as file:
                np.save(file, patch.samples)
        for number, voice in enumerate(project.voices):
            archive.writestr(f"voices/{number}.safetensors", voice.weights, zipfile.ZIP_STORED)


def _find_recording(entry: dict[str, Any], project: Path) -> Recording:
    folder, name = project.resolve().parent, Path(entry["paths"][0]).name
    present = [path for place in (*entry["paths"], name) if (path := (folder / place).resolve()).is_file()]
    for path in dict.fromkeys(present):
        if (recording := load_recording(path)).digest == entry["sha256"]:
            return recording
    state = "has changed since the project was saved" if present else "is missing"
    raise RetakeError(f"The recording {name} {state}: put the original beside {project.name}.")


def _words(listed: list[Any]) -> tuple[Word, ...]:
    return tuple(Word(text, int(at), tuple(phones), tuple(map(int, lengths))) for text, at, phones, lengths in listed)


def _check(document: Document) -> None:
    recording, patches = document.recording, document.patches
    edges = [0, *(edge for patch in patches for edge in (patch.start, patch.end)), recording.length]
    if any(earlier > later for earlier, later in pairwise(edges)):
        raise ValueError("its edits overlap")
    if any(p.samples.dtype != recording.samples.dtype or p.samples.shape[1:] != (recording.channels,) for p in patches):
        raise ValueError("its edits do not suit the recording")
    if not document.source_words or len(spoken_text(document.text)) != len(document.words):
        raise ValueError("its text and words disagree")


def _read(archive: zipfile.ZipFile, path: Path) -> Project:
    index = json.loads(archive.read(_INDEX))
    if index["version"] > FORMAT_VERSION:
        raise RetakeError(f"{path} was saved by a newer Retake: upgrade Retake to open it.")
    patches = tuple(
        Patch(p["start"], p["end"], np.load(io.BytesIO(archive.read(f"patches/{n}.npy"))), tuple(p["methods"]))
        for n, p in enumerate(index["patches"])
    )
    voices = tuple(
        LearntVoice(voice["place"], voice["base"], archive.read(f"voices/{number}.safetensors"))
        for number, voice in enumerate(index["voices"])
    )
    recording = _find_recording(index["recording"], path)
    document = Document(recording, _words(index["source_words"]), index["text"], _words(index["words"]), patches)
    _check(document)
    return Project(document, voices)


def load_project(path: Path) -> Project:
    try:
        with zipfile.ZipFile(path) as archive:
            return _read(archive, path)
    except OSError as error:
        raise RetakeError(f"Cannot read {path} ({error.strerror}): check the path.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, IndexError, TypeError, ValueError) as error:
        raise RetakeError(f"{path} is damaged or not a project ({error}): open a backup, or the recording.") from error
