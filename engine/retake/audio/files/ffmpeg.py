"""MP3, M4A and the sound of a video, through PyAV."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, groupby
from pathlib import Path

import av

from retake.audio import formats
from retake.audio.formats import Block
from retake.errors import RetakeError

_PACKED = {"int16": "s16", "int32": "s32", "float32": "flt"}
_24_BITS = ("alac", "flac", "pcm_s24le", "pcm_s24be")
_MOST_BAD_PACKETS = 0.01  # a tag between two joined MP3s is a bad packet, and harmless


def damaged(path: Path) -> RetakeError:
    return RetakeError(f"{path} is damaged or cut short: copy or export it again.")


@contextmanager
def _sound_of(path: Path) -> Iterator[tuple[av.AudioStream, Iterator[av.Packet]]]:
    try:
        # Given a file object and no protocols, FFmpeg cannot follow a playlist to other files or hosts.
        with (
            path.open("rb") as file,
            av.open(file, "r", options={"protocol_whitelist": "none"}, metadata_errors="ignore") as container,
        ):
            stream = container.streams.best("audio")
            if not isinstance(stream, av.AudioStream):
                raise RetakeError(f"{path} has no sound that Retake can read: choose another recording.")
            yield stream, container.demux(stream)
    except (av.FFmpegError, ValueError, AttributeError, OSError) as error:
        raise RetakeError(
            f"{path} is not audio that Retake can read, or is cut short: export it again as WAV or FLAC."
        ) from error


def count_seconds(path: Path, enough: float) -> float:
    """The length by the packets that are really there, without decoding them. It stops once past `enough`."""
    with _sound_of(path) as (stream, packets):
        tick, ticks = float(stream.time_base or 0), 0
        for packet in packets:
            ticks += packet.duration or 0
            if ticks * tick > enough:
                break
        return ticks * tick


def _frames(path: Path, stream: av.AudioStream, packets: Iterator[av.Packet]) -> Iterator[av.AudioFrame]:
    count = bad = 0
    for packet in packets:
        count += 1
        if packet.is_corrupt and stream.frames:  # the file's own index promised more
            raise damaged(path)
        try:
            yield from stream.decode(packet)
        except av.InvalidDataError:
            bad += 1
    if bad > 1 + _MOST_BAD_PACKETS * count:
        raise damaged(path)


def blocks(path: Path) -> Iterator[Block]:
    """All at the rate and with the channels that the file starts with."""
    with _sound_of(path) as (stream, packets):
        integers = {"s16": formats.PCM_16, "s32": formats.PCM_24 if stream.name in _24_BITS else formats.PCM_32}
        sample_format, shape = integers.get(stream.format.packed.name, formats.FLOAT), None
        for own, frames in groupby(_frames(path, stream, packets), lambda frame: (frame.layout.name, frame.rate)):
            layout, rate = shape = shape or own
            converter = av.AudioResampler(_PACKED[sample_format.dtype], layout, rate)
            for converted in chain.from_iterable(map(converter.resample, chain(frames, [None]))):
                yield Block(rate, sample_format, converted.to_ndarray().reshape(converted.samples, -1))
