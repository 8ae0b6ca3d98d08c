"""The parts of a WAV file that libsndfile's Python binding cannot reach: markers and broadcast descriptions."""

import io
import struct
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

_CUE = struct.Struct("<II4sIII")  # id, position, chunk, two zeros, first sample
_REGION = struct.Struct("<II4s8x")  # id, samples, purpose
_UNSTATED = 0xFFFFFFFF  # RF64 has such a size in its ds64 chunk
_DESCRIPTIONS = (b"bext", b"iXML", b"cart", b"_PMX")


class Marker(NamedTuple):
    start: int
    end: int
    label: str


def _chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack("<I", len(body)) + body + b"\0" * (len(body) % 2)


def _chunks(file: BinaryIO, wanted: Collection[bytes]) -> Iterator[tuple[bytes, bytes]]:
    audio_size = 0
    while len(header := file.read(8)) == 8:
        name, size = struct.unpack("<4sI", header)
        size, begins = audio_size if size == _UNSTATED else size, file.tell()
        if name == b"ds64":
            audio_size = int.from_bytes(file.read(16)[8:], "little")
        elif name in wanted:
            yield name, file.read(size)
        file.seek(begins + size + size % 2)


def _read(path: Path, wanted: Collection[bytes]) -> list[tuple[bytes, bytes]]:
    """None if the file is no WAV, or has gone since it was opened."""
    try:
        with path.open("rb") as file:
            return list(_chunks(file, wanted)) if file.read(12)[8:] == b"WAVE" else []
    except OSError:
        return []


def read_markers(path: Path) -> list[Marker]:
    starts: dict[int, int] = {}
    notes: dict[tuple[bytes, int], bytes] = {}
    for name, body in _read(path, (b"cue ", b"LIST")):
        if name == b"cue ":
            starts |= {
                cue[0]: cue[-1] for cue in _CUE.iter_unpack(body[4:][: (len(body) - 4) // _CUE.size * _CUE.size])
            }
        elif body.startswith(b"adtl"):
            listed = _chunks(io.BytesIO(body[4:]), (b"labl", b"ltxt"))
            notes |= {(kind, int.from_bytes(note[:4], "little")): note[4:] for kind, note in listed}
    return [
        Marker(
            start,
            start + int.from_bytes(notes.get((b"ltxt", number), b"")[:4], "little"),
            notes.get((b"labl", number), b"").rstrip(b"\0").decode(errors="replace"),
        )
        for number, start in starts.items()
    ]


def _marker_chunks(markers: Sequence[Marker]) -> bytes:
    cues, notes = [], []
    for number, (start, end, label) in enumerate((m for m in markers if m.end < _UNSTATED), 1):
        cues.append(_CUE.pack(number, start, b"data", 0, 0, start))
        notes.append(_chunk(b"labl", struct.pack("<I", number) + label.encode() + b"\0"))
        if end > start:
            notes.append(_chunk(b"ltxt", _REGION.pack(number, end - start, b"rgn ")))
    listed = _chunk(b"cue ", struct.pack("<I", len(cues)) + b"".join(cues)) + _chunk(b"LIST", b"adtl" + b"".join(notes))
    return listed if cues else b""


def annotate(path: Path, markers: Sequence[Marker], source: Path) -> None:
    """Add markers to a finished WAV file, and the descriptions that `source` has."""
    added = b"".join(_chunk(*chunk) for chunk in _read(source, _DESCRIPTIONS)) + _marker_chunks(markers)
    if not added:
        return
    with path.open("r+b") as file:
        is_rf64 = file.read(4) == b"RF64"
        file.write(b"\0" * (file.seek(0, io.SEEK_END) % 2) + added)
        size = file.tell() - 8
        file.seek(20 if is_rf64 else 4)
        file.write(struct.pack("<Q" if is_rf64 else "<I", size))
