"""A project as an index that JSON can hold, and the larger members that the index names."""

import functools
import io
import json
import uuid
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from retake.align.words import Word
from retake.audio.recording import Recording
from retake.document.document import Document
from retake.document.patch import Edit, Patch, Span
from retake.document.retiming import reconcile
from retake.draft.draft import Draft, Piece
from retake.project.locating import point_to

FORMAT_VERSION = 2
Content = np.ndarray | bytes | tuple[Word, ...]


@dataclass(frozen=True)
class LearntVoice:
    place: int  # a sample of the source at which this speaker is speaking
    base: str  # the fingerprint of the model that it was learnt on
    weights: bytes  # those that differ from that model's, as safetensors


@dataclass(frozen=True)
class Project:
    draft: Draft  # the document, and any typing that is not rendered yet
    voices: tuple[LearntVoice, ...] = ()

    @property
    def document(self) -> Document:
        return self.draft.document


class Members:
    """Gives each content one name: the name that it had in `earlier`, if it was there."""

    def __init__(self, earlier: "Members | None" = None) -> None:
        self._earlier = earlier._named if earlier else {}
        self._named: dict[int, tuple[str, Content]] = {}

    def name(self, content: Content, suffix: str) -> str:
        fresh = self._earlier.get(id(content)) or (uuid.uuid4().hex + suffix, content)
        return self._named.setdefault(id(content), fresh)[0]

    def items(self) -> Iterator[tuple[str, Content]]:
        return iter(self._named.values())


def _listed(word: Word) -> list[Any]:
    return [word.text, int(word.start), word.phones, [int(length) for length in word.lengths], bool(word.unsure)]


def read_words(listed: Iterable[list[Any]]) -> tuple[Word, ...]:
    return tuple(Word(str(w[0]), int(w[1]), tuple(w[2]), tuple(map(int, w[3])), any(w[4:])) for w in listed)


def encode(content: Content) -> bytes:
    if isinstance(content, np.ndarray):
        np.save(file := io.BytesIO(), content)
        return file.getvalue()
    if isinstance(content, tuple):  # a word at a time, so that other threads run meanwhile
        return ("[" + ",\n".join(json.dumps(_listed(word)) for word in content) + "]").encode()
    return content


def read_samples(content: bytes, recording: Recording) -> np.ndarray:
    samples = np.load(io.BytesIO(content))
    if samples.dtype != recording.samples.dtype or samples.shape[1:] != (recording.channels,):
        raise ValueError("its edits do not suit the recording")
    return samples


def _patch_entry(patch: Patch, members: Members) -> dict[str, Any]:
    return {
        "start": int(patch.start),
        "end": int(patch.end),
        "samples": members.name(patch.samples, ".npy"),
        "words": [_listed(word) for word in patch.words],
        "spans": [[int(start), int(end), method, track] for start, end, method, track in patch.spans],
        "method": patch.method,
        "speed": patch.speed,
    }


def _document_entry(document: Document, members: Members) -> dict[str, Any]:
    edits = [
        {
            "replaced": [edit.replaced.start, edit.replaced.stop],
            "was": edit.was,
            "takes": [_patch_entry(patch, members) for patch in edit.patches],
            "chosen": edit.chosen,
        }
        for edit in document.edits
    ]
    gaps = [[int(start), int(end)] for start, end in document.gaps]
    return {"text": document.text, "words": members.name(document.source_words, ".json"), "gaps": gaps, "edits": edits}


def write_index(project: Project, folder: Path, members: Members) -> dict[str, Any]:
    draft = project.draft
    documents = list(dict.fromkeys([draft.document, *(p.pasted_from for p in draft.pieces if p.pasted_from)]))
    pieces = [[p.text, p.origin, p.pasted_from and documents.index(p.pasted_from)] for p in draft.pieces]
    return {
        "version": FORMAT_VERSION,
        "recording": point_to(project.document.recording, folder),
        "documents": [_document_entry(document, members) for document in documents],
        "typing": {"pieces": pieces, "correcting": draft.correcting} if draft.pending else None,
        "voices": [
            {"place": int(voice.place), "base": voice.base, "weights": members.name(voice.weights, ".safetensors")}
            for voice in project.voices
        ],
    }


def checked(document: Document) -> Document:
    """Also brings its words into step with how this version of Retake reads its text."""
    times = [0, *(edge for patch in document.patches for edge in (patch.start, patch.end)), document.recording.length]
    places = [
        0,
        *(at for e in document.edits for at in (e.replaced.start, e.replaced.stop)),
        len(document.source_words),
    ]
    if any(earlier > later for edges in (times, places) for earlier, later in pairwise(edges)):
        raise ValueError("its edits overlap")
    if not document.source_words:
        raise ValueError("it has no words")
    return reconcile(document)


def read_index(index: dict[str, Any], read: Callable[[str], bytes], recording: Recording) -> Project:
    samples = functools.cache(lambda name: read_samples(read(name), recording))

    def patch(entry: dict[str, Any]) -> Patch:
        words, spans = read_words(entry["words"]), tuple(Span(*span) for span in entry["spans"])
        return Patch(
            entry["start"], entry["end"], samples(entry["samples"]), words, spans, entry["method"], entry["speed"]
        )

    def document(entry: dict[str, Any]) -> Document:
        edits = (
            Edit(range(*e["replaced"]), tuple(map(patch, e["takes"])), e["chosen"], tuple(e["was"]))
            for e in entry["edits"]
        )
        words, gaps = read_words(json.loads(read(entry["words"]))), tuple((start, end) for start, end in entry["gaps"])
        return checked(Document(recording, words, entry["text"], tuple(edits), gaps))

    documents = [document(entry) for entry in index["documents"]]
    draft = Draft.of(documents[0])
    if typing := index["typing"]:
        pieces = (Piece(text, origin, None if at is None else documents[at]) for text, origin, at in typing["pieces"])
        draft = replace(draft, pieces=tuple(pieces), correcting=typing["correcting"])
    return Project(draft, tuple(LearntVoice(v["place"], v["base"], read(v["weights"])) for v in index["voices"]))
