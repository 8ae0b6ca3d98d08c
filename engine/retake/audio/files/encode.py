"""Writing audio files."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from retake.audio.files.riff import Marker, annotate
from retake.audio.recording import Recording
from retake.audio.stream import converted
from retake.errors import RetakeError
from retake.files import check_destination, replacing

_WAV_LIMIT = 2**32 - 2**25  # bytes, with room for tags
_FLAC_SUBTYPES = {"PCM_U8": "PCM_S8", "PCM_16": "PCM_16", "PCM_24": "PCM_24"}
_FLAC_CHANNELS = 8
_MP3_RATES = (32_000, 44_100, 48_000)
_MP3_COMPRESSION = {1: 0.66, 2: 0.44}  # libsndfile's levels for 128 and 192 kbit/s


def check_export(path: Path, like: Recording) -> None:
    """Refuse a file that could not keep every sample."""
    check_destination(path, like.path)
    suffix = path.suffix.lower()
    if suffix not in (".wav", ".flac"):
        raise RetakeError(f"Cannot export {path}: end the name in .wav or .flac, which keep every sample.")
    if suffix == ".flac" and like.format.subtype not in _FLAC_SUBTYPES:
        raise RetakeError(f"FLAC cannot hold this recording's {like.format.bits}-bit samples: export a .wav.")


def _encoding(path: Path, length: int, like: Recording) -> dict[str, Any]:
    """SoundFile's arguments for the nearest thing to the recording's format that the file can hold."""
    same = {"samplerate": like.rate, "channels": like.channels}
    match path.suffix.lower():
        case ".wav":
            fits = length * like.channels * like.format.bits // 8 < _WAV_LIMIT
            return same | {"format": "WAV" if fits else "RF64", "subtype": like.format.subtype}
        case ".flac" if like.channels > _FLAC_CHANNELS:
            raise RetakeError(f"FLAC cannot hold {like.channels} channels: export a .wav.")
        case ".flac":
            return same | {"format": "FLAC", "subtype": _FLAC_SUBTYPES.get(like.format.subtype, "PCM_24")}
        case ".mp3":
            channels = min(like.channels, 2)
            return {
                "samplerate": like.rate if like.rate in _MP3_RATES else 44_100,
                "channels": channels,
                "format": "MP3",
                "bitrate_mode": "CONSTANT",  # players seek a long episode by its bit rate
                "compression_level": _MP3_COMPRESSION[channels],
            }
    raise RetakeError(f"Cannot export {path}: end the name in .wav, .flac or .mp3.")


def write_audio(
    path: Path,
    blocks: Iterable[np.ndarray],
    length: int,
    like: Recording,
    markers: Sequence[Marker] = (),
    lossy: bool = False,
) -> None:
    """Write `length` samples in the type of `like`'s, with its tags. Only a WAV file gets the markers."""
    from retake.audio.files.tags import read_tags, write_basic_tags, write_tags  # the window starts without TagLib

    if lossy:
        check_destination(path, like.path)
    else:
        check_export(path, like)
    encoding, tags = _encoding(path, length, like), read_tags(like.path)
    container = encoding["format"]
    if container == "MP3":
        blocks = converted(map(like.format.to_float, blocks), like.rate, encoding["samplerate"], encoding["channels"])
    try:
        with replacing(path) as scratch:
            with soundfile.SoundFile(scratch, "w", **encoding) as file:
                if container == "RF64":
                    write_basic_tags(file, tags)
                for block in blocks:
                    file.write(block)
            if container != "RF64":
                write_tags(scratch, tags)
            if container in ("WAV", "RF64"):
                annotate(scratch, markers, like.path)
    except (soundfile.SoundFileError, AssertionError) as error:  # soundfile asserts on a short write
        raise RetakeError(f"Cannot write {path}: check that the disk has room.") from error
