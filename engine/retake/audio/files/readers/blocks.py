"""Reading a track's samples from start to end, with libsndfile or FFmpeg."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import soundfile

from retake.audio.files.chunks import chunks_of
from retake.audio.files.readers import ffmpeg
from retake.audio.files.readers.details import Details
from retake.audio.files.readers.headers import Repair, Repaired, find_repair
from retake.audio.files.riff import read_channel_mask
from retake.audio.formats import Block, format_holding

_BLOCK = 1 << 18
_STATED_AND_FOUND = re.compile(r"riff *: (\d+) \(should be (\d+)\)")


class _Forwards(soundfile.SoundFile):
    """soundfile seeks after every read if it can, which upsets the state of a lossy decoder."""

    def seekable(self) -> bool:
        return False


def _open(path: Path, raw: BinaryIO, repair: Repair | None) -> soundfile.SoundFile:
    return _Forwards(Repaired(raw, repair) if repair else path)


def _by_libsndfile(path: Path, repair: Repair | None, details: Details) -> Iterator[Block]:
    with path.open("rb") as raw, _open(path, raw, repair) as file:
        given, sample_format = 0, format_holding(file.subtype)
        try:
            while len(samples := file.read(_BLOCK, sample_format.dtype, always_2d=True)):
                given += len(samples)
                yield Block(file.samplerate, sample_format, samples)
        except soundfile.SoundFileError:  # it gives up at damage, so FFmpeg goes on from there
            for block in ffmpeg.blocks(path, details, True, sample_format):
                if given < len(block.samples):
                    yield block._replace(samples=block.samples[max(given, 0) :])
                given -= len(block.samples)
            if not details.mended:
                details.damaged()


def open_blocks(path: Path, details: Details, mend: bool, longest: float) -> tuple[float, Iterator[Block]]:
    """About how many seconds `details.track` holds, counted no further than `longest`, and its samples.

    Unless `mend`, a header's length is believed and the file's clock is not.
    """
    details.channel_mask = read_channel_mask(path)
    try:
        with path.open("rb") as raw:
            repair = find_repair(raw)
            if repair and not mend:
                repair, details.mended = None, True
            if any(chunk.name == b"RIFF" for chunk in chunks_of(raw)):
                details.notes.append("has another WAV file joined to its end, which was not read: split the two.")
            with _open(path, raw, repair) as file:
                kind, stated, log = file.format, file.frames / file.samplerate, file.extra_info
    except (soundfile.SoundFileError, TypeError):
        return ffmpeg.count_seconds(path, details, longest), ffmpeg.blocks(path, details, mend)
    seconds = ffmpeg.count_seconds(path, details, longest) if kind in ("MP3", "FLAC", "OGG") else stated
    details.track = details.track or 1
    details.check_track(path)
    if repair:
        repair.tell(details, seconds)
    elif kind == "W64" and any(int(found) < int(said) for said, found in _STATED_AND_FOUND.findall(log)):
        details.cut_short(seconds)
    # libsndfile stops at the stated length, which for an MP3 is often a guess, and knows only one track.
    if kind == "MP3" or abs(seconds - stated) > ffmpeg.SLACK_SECONDS or (mend and details.tracks_in_file > 1):
        return seconds, ffmpeg.blocks(path, details, mend)
    if kind == "OGG":
        details.channel_mask = 0  # libsndfile leaves the channels in Vorbis's order, which no mask describes
    return seconds, _by_libsndfile(path, repair, details)
