"""Writing audio files: at the right level, never clipped in silence, and with what the source had."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from retake.audio import formats
from retake.audio.chapters import Chapter, in_order
from retake.audio.files.riff import Marker
from retake.audio.files.writers.target import LOSSLESS, Target, target_for
from retake.audio.loudness import TARGET_LUFS, integrated_loudness, normalised
from retake.audio.mix import parts_of
from retake.audio.recording import Recording
from retake.audio.stream import Reader, blocks_of, releasing, with_channels
from retake.errors import RetakeError
from retake.files import check_destination, replacing
from retake.progress import Progress, stage, unwatched

_MEASURING_SHARE = 0.5  # of the time that a normalised export takes
_LOSSY_HEADROOM = 1.0  # decibels, since a codec's peaks pass those that it is given
_USUAL_LOSS = {".mp3": 0.45, ".m4a": 0.1}  # decibels; knowing it spares a second encoding
_CLOSE_ENOUGH = 0.2  # decibels
_Write = Callable[[Reader, Target, Progress], None]


class Clipping(RetakeError):
    """Nothing was written. `decibels` less would fit."""

    def __init__(self, path: Path, decibels: float) -> None:
        super().__init__(f"{path} would clip: lower the level by {decibels:.1f} dB, or export a .wav.")
        self.decibels = decibels


class _OverFullScale(Exception):
    """Stops a write at the first block that would clip."""


def files_of(recording: Recording) -> list[Path]:
    """Those that must never be written."""
    return [part.source.path for part in parts_of(recording)]


def check_export(path: Path, like: Recording) -> None:
    """Refuse a name that cannot be written, and a lossless file that would not keep a lossless source's samples."""
    check_destination(path, *files_of(like))
    target = target_for(path, like)
    exact = len(parts_of(like)) == 1 and like.path.suffix.lower() in LOSSLESS and not target.lossy
    if exact and target.format != like.format:
        raise RetakeError(f"FLAC cannot hold this recording's {like.format.bits}-bit samples: export a .wav.")


def _peak(blocks: Iterable[np.ndarray]) -> float:
    return max((float(np.abs(block).max(initial=0)) for block in blocks if block.dtype.kind == "f"), default=0)


def _unclipped(blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    for block in blocks:
        if _peak([block]) > 1:
            raise _OverFullScale
        yield block


def _scaled(read: Reader, like: Recording, channels: int, decibels: float = 0) -> Reader:
    """As floats."""

    def floats(start: int, stop: int) -> np.ndarray:
        samples = with_channels(like.format.to_float(read(start, stop)), channels)
        return samples * 10 ** (decibels / 20) if decibels else samples

    return floats


def _write_normalised(
    write: _Write, read: Reader, length: int, rate: int, target: Target, scratch: Path, progress: Progress
) -> None:
    """A codec takes a little loudness, so a lossy file is itself measured, and written again if it is off."""
    aim = TARGET_LUFS + _USUAL_LOSS.get(target.suffix, 0)
    for watch in (stage(progress, 0, 0.95), stage(progress, 0.95, 1)):
        louder = normalised(read, length, rate, stage(watch, 0, _MEASURING_SHARE), target.channel_mask, aim)
        write(louder, target, stage(watch, _MEASURING_SHARE, 1))
        if not target.lossy:
            return
        from retake.audio.files.writers.lossy import read_back

        miss = integrated_loudness(read_back(scratch, stage(watch, 1, 1)), target.rate) - TARGET_LUFS
        if abs(miss) < _CLOSE_ENOUGH:
            return
        aim -= miss


def write_output(
    path: Path,
    read: Reader,
    length: int,
    like: Recording,
    *,
    markers: Sequence[Marker] = (),
    chapters: Sequence[Chapter] = (),
    normalise: bool = False,
    lower: bool = False,
    progress: Progress = unwatched,
) -> list[str]:
    """Write `length` samples as nearly in `like`'s format as the file allows, with its tags. Gives notes for the user.

    `read` gives floats, or `like`'s own type. If they pass full scale, a WAV file is written as floats. Any other
    raises `Clipping`, unless it may be turned `lower`.
    """
    from retake.audio.files.tags import copy_chapter_frames, read_tags  # the window starts without TagLib and FFmpeg
    from retake.audio.files.writers.lossless import write_lossless

    check_destination(path, *files_of(like))
    target, tags, progress = target_for(path, like), read_tags(like.path), releasing(like, progress)
    chapters, floats, notes = in_order(chapters, length), _scaled(read, like, target.channels), []
    if not target.lossy and target.format != like.format:
        notes.append(f"{path.name} was rounded to 24 bits, the most that FLAC holds: a .wav keeps every sample.")

    def write(reader: Reader, into: Target, watch: Progress) -> None:
        blocks = blocks_of(reader, 0, length, progress=watch)
        blocks = _unclipped(blocks) if into.clips else blocks
        if into.lossy:
            from retake.audio.files.writers.lossy import write_lossy

            write_lossy(scratch, blocks, length, like.rate, into, tags, chapters)
            if chapters and into.suffix == like.path.suffix.lower() == ".mp3":
                copy_chapter_frames(like.path, scratch)
        else:
            write_lossless(scratch, blocks, length, into, tags, markers, chapters)

    with replacing(path) as scratch:
        if normalise:
            _write_normalised(write, floats, length, like.rate, target, scratch, progress)
            return notes
        try:
            write(floats if target.lossy or target.format != like.format else read, target, progress)
        except _OverFullScale:
            if target.suffix == ".wav":
                write(floats, target._replace(format=formats.FLOAT), progress)
                return [f"{path.name} passes full scale, so it was written as 32-bit floats, which do not clip."]
            over = 20 * math.log10(_peak(blocks_of(floats, 0, length, progress=progress)))
            decibels = math.floor(10 * (over + _LOSSY_HEADROOM * target.lossy) + 1) / 10
            if not lower:
                raise Clipping(path, decibels) from None
            write(_scaled(read, like, target.channels, -decibels), target, progress)
            notes.append(f"{path.name} would have clipped, so it was lowered by {decibels} dB: a .wav keeps the level.")
    return notes
