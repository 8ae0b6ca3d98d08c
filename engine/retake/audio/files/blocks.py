"""Reading a file's samples from start to end, with libsndfile or FFmpeg."""

import re
from collections.abc import Iterator
from pathlib import Path

import soundfile

from retake.audio.files import ffmpeg
from retake.audio.formats import Block, format_holding

_BLOCK = 1 << 18
_STATED_AND_FOUND = re.compile(r"(?:data|SSND|Riff size|riff) *: (\d+) \(should be (\d+)\)")
_UNSTATED = 0x7FFF0000  # bytes, or a little more: what a program that writes to a pipe puts for the size
_SLACK_SECONDS = 0.25  # a codec's padding


class _Forwards(soundfile.SoundFile):
    """soundfile seeks after every read if it can, which upsets the state of a lossy decoder."""

    def seekable(self) -> bool:
        return False


def _cut_short(file: soundfile.SoundFile) -> bool:
    """libsndfile reads what is there, and only notes that there should be more."""
    sizes = ((int(stated), int(found)) for stated, found in _STATED_AND_FOUND.findall(file.extra_info))
    return "lacks an end-of-stream" in file.extra_info or any(
        found + 8 < stated and not _UNSTATED <= stated < 2**32 for stated, found in sizes
    )


def _by_libsndfile(path: Path, file: soundfile.SoundFile) -> Iterator[Block]:
    sample_format = format_holding(file.subtype)
    with file:
        try:
            while len(samples := file.read(_BLOCK, sample_format.dtype, always_2d=True)):
                yield Block(file.samplerate, sample_format, samples)
        except soundfile.SoundFileError as error:
            raise ffmpeg.damaged(path) from error


def open_blocks(path: Path, longest: float) -> tuple[float, Iterator[Block]]:
    """About how many seconds the file holds, counted no further than `longest`, and its samples."""
    try:
        file = _Forwards(path)
    except (soundfile.SoundFileError, TypeError):
        return ffmpeg.count_seconds(path, longest), ffmpeg.blocks(path)
    seconds = stated = file.frames / file.samplerate
    if file.format in ("MP3", "FLAC", "OGG"):
        seconds = ffmpeg.count_seconds(path, longest)
    if _cut_short(file) or (file.format == "FLAC" and seconds + _SLACK_SECONDS < stated <= longest):
        raise ffmpeg.damaged(path)
    # libsndfile stops at the stated length, which for an MP3 is often a guess.
    if file.format == "MP3" or abs(seconds - stated) > _SLACK_SECONDS:
        file.close()
        return seconds, ffmpeg.blocks(path)
    return seconds, _by_libsndfile(path, file)
