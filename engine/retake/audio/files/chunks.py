"""The chunks of a WAV or AIFF file. The audio's size is found, not believed: a recorder may never have written it."""

import io
import re
from collections.abc import Iterator
from typing import BinaryIO, Literal, NamedTuple

Order = Literal["little", "big"]
AUDIO = (b"data", b"SSND")
UNSTATED = 0xFFFFFFFF  # RF64 has such a size in its ds64 chunk

_ORDERS: dict[bytes, Order] = {b"RIFF": "little", b"RF64": "little", b"BW64": "little", b"FORM": "big"}
_NAME = re.compile(rb"[ -~]{4}")
_METADATA = re.compile(rb"LIST|cue |id3 |ID3[ \2\3\4]|bext|iXML|_PMX|smpl|JUNK|MARK|COMM|ANNO|APETAGEX")
_ID3V1_BYTES = 128
_LONGEST_TAIL = 1 << 22  # bytes of tags that are looked for after audio of unknown length
_LEAST_AUDIO = 32  # bytes: fewer are padding


class Chunk(NamedTuple):
    name: bytes
    start: int  # of its body
    size: int
    stated: int

    def read(self, file: BinaryIO) -> bytes:
        return read_at(file, self.start, self.size)


def read_at(file: BinaryIO, start: int, size: int) -> bytes:
    file.seek(start)
    return file.read(size)


def packed(name: bytes, body: bytes, order: Order = "little") -> bytes:
    return name + len(body).to_bytes(4, order) + body + b"\0" * (len(body) % 2)


def _chunks_reach(file: BinaryIO, at: int, end: int, order: Order) -> bool:
    while at + 8 <= end and _NAME.match(header := read_at(file, at, 8)):
        size = int.from_bytes(header[4:], order)
        at += 8 + size + size % 2
    return abs(at - end) <= 1


def _audio_follows(file: BinaryIO, at: int, end: int, order: Order) -> bool:
    """Not every writer pads a chunk to an even size, so the next may begin a byte late."""
    if end - at < _LEAST_AUDIO or _METADATA.search(read_at(file, at, 9)):
        return False
    stops = [stop for stop in (end, 8 + int.from_bytes(read_at(file, 4, 4), order)) if stop > at + 8]
    if any(_chunks_reach(file, start, stop, order) for start in (at, at + 1) for stop in stops):
        return False
    return any(read_at(file, start, min(1 << 20, end - start)).strip(b"\0") for start in range(at, end, 1 << 20))


def _audio_size(file: BinaryIO, start: int, stated: int, end: int, order: Order) -> int:
    if start + stated <= end and not _audio_follows(file, start + stated, end, order):
        return stated
    first = max(start, end - _LONGEST_TAIL)
    places = (first + found.start() for found in _METADATA.finditer(read_at(file, first, end - first)))
    return next((at for at in places if _chunks_reach(file, at, end, order)), end) - start


def walk(file: BinaryIO, at: int, order: Order = "little") -> Iterator[Chunk]:
    """The chunks from byte `at` on."""
    end, long_size = file.seek(0, io.SEEK_END), UNSTATED
    if end > _ID3V1_BYTES and read_at(file, end - _ID3V1_BYTES, 3) == b"TAG":
        end -= _ID3V1_BYTES
    while at + 8 <= end and _NAME.match(header := read_at(file, at, 8)):
        name, start, stated = header[:4], at + 8, int.from_bytes(header[4:], order)
        if name == b"ds64":
            long_size = int.from_bytes(read_at(file, start + 8, 8), order)
        if name in AUDIO:
            stated = long_size if stated == UNSTATED else stated
            size = _audio_size(file, start, stated, end, order)
        else:
            size = min(stated, end - start)
        yield Chunk(name, start, size, stated)
        at = start + size + (size % 2 and not _METADATA.match(read_at(file, start + size, 8)))


def chunks_of(file: BinaryIO) -> list[Chunk]:
    """None if the file is neither WAV nor AIFF."""
    header = read_at(file, 0, 12)
    known = header[:4] in _ORDERS and header[8:] in (b"WAVE", b"AIFF", b"AIFC")
    return list(walk(file, 12, _ORDERS[header[:4]])) if known else []
