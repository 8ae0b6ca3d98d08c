"""The larger members of a project, which its index names: samples, words and weights."""

import io
import json
import uuid
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from retake.align.words import Word
from retake.audio.recording import Recording

Content = np.ndarray | bytes | tuple[Word, ...]
_ADDED_LATER: tuple[Any, ...] = (False, 0, 0, (0, 0), False)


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


def listed(word: Word) -> list[Any]:
    timed = [word.text, int(word.start), word.phones, [int(length) for length in word.lengths], bool(word.unsure)]
    return [*timed, int(word.speaker), int(word.track), [int(by) for by in word.reach], bool(word.pending)]


def _word(text: str, start: int, phones: list[str], lengths: list[int], *rest: Any) -> Word:
    """Earlier versions have fewer of the `rest`."""
    unsure, speaker, track, (opens, closes), pending = (*rest, *_ADDED_LATER[len(rest) :])[:5]
    timed = str(text), int(start), tuple(phones), tuple(map(int, lengths))
    return Word(*timed, bool(unsure), int(speaker), int(track), (int(opens), int(closes)), bool(pending))


def read_words(rows: Iterable[list[Any]]) -> tuple[Word, ...]:
    return tuple(_word(*row) for row in rows)


def encode(content: Content) -> bytes:
    if isinstance(content, np.ndarray):
        np.save(file := io.BytesIO(), content)
        return file.getvalue()
    if isinstance(content, tuple):  # a word at a time, so that other threads run meanwhile
        return ("[" + ",\n".join(json.dumps(listed(word)) for word in content) + "]").encode()
    return content


def read_samples(content: bytes, recording: Recording) -> np.ndarray:
    file = io.BytesIO(content)
    np.lib.format.read_magic(file)
    shape, fortran, dtype = np.lib.format.read_array_header_1_0(file)
    if dtype != recording.samples.dtype or shape[1:] != (recording.channels,):
        raise ValueError("its edits do not suit the recording")
    # Not np.load, which would first make room for all that the header claims.
    return np.frombuffer(content, dtype, offset=file.tell()).reshape(shape, order="F" if fortran else "C")
