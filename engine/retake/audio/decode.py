"""Decoding a file once, into a scratch file that is mapped into memory."""

import hashlib
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

from retake.audio import formats
from retake.audio.recording import Recording
from retake.errors import RetakeError

AUDIO_SUFFIXES = (
    ".wav", ".flac", ".aif", ".aiff", ".aifc", ".rf64", ".w64", ".caf", ".ogg", ".oga", ".opus", ".mp3", ".m4a",
    ".m4b", ".aac", ".wma", ".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi",
)  # fmt: skip
_BLOCK = 1 << 18
_LOWEST_RATE = 8000


class _Stream(NamedTuple):
    rate: int
    format: formats.SampleFormat
    samples: np.ndarray


def _blocks_by_libsndfile(file: soundfile.SoundFile) -> Iterator[_Stream]:
    sample_format = formats.format_holding(file.subtype)
    with file:
        while len(block := file.read(_BLOCK, sample_format.dtype, always_2d=True)):
            yield _Stream(file.samplerate, sample_format, block)


def _blocks_by_ffmpeg(path: Path) -> Iterator[_Stream]:
    import av

    try:
        # Given a file object and no protocols, FFmpeg cannot follow a playlist to other files or hosts.
        with path.open("rb") as file, av.open(file, "r", options={"protocol_whitelist": "none"}) as container:
            stream = container.streams.audio[0]
            integers = {
                "s16": formats.PCM_16,
                "s32": formats.PCM_24 if stream.name == "alac" else formats.PCM_32,
            }
            sample_format = integers.get(stream.format.packed.name, formats.FLOAT)
            planar = {"int16": "s16p", "int32": "s32p", "float32": "fltp"}[sample_format.dtype]
            converter = av.AudioResampler(format=planar)
            for decoded in container.decode(stream):
                for frame in converter.resample(decoded):
                    yield _Stream(frame.sample_rate, sample_format, frame.to_ndarray().T)
    except (av.FFmpegError, IndexError, ValueError, AttributeError, OSError) as error:
        raise RetakeError(f"{path} is not audio that Retake can read: convert it to WAV or FLAC.") from error


def _blocks(path: Path) -> Iterator[_Stream]:
    try:
        file = soundfile.SoundFile(path)
    except (soundfile.SoundFileError, TypeError):
        return _blocks_by_ffmpeg(path)
    if file.format == "MP3":  # libsndfile can stop short, at a length that it has only estimated
        file.close()
        return _blocks_by_ffmpeg(path)
    return _blocks_by_libsndfile(file)


def load_recording(path: Path) -> Recording:
    try:
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise RetakeError(f"Cannot read {path} ({error.strerror}): check the path.") from error
    last = None
    with tempfile.TemporaryFile() as scratch:
        try:
            for last in _blocks(path):
                if last.samples.dtype.kind == "f" and not np.isfinite(last.samples).all():
                    raise RetakeError(f"{path} holds samples that are not numbers: export it again.")
                scratch.write(last.samples.tobytes())
        except soundfile.SoundFileError as error:
            raise RetakeError(f"{path} is damaged or cut short: copy or export it again.") from error
        if last is None:
            raise RetakeError(f"{path} holds no audio: choose another recording.")
        if last.rate < _LOWEST_RATE:
            raise RetakeError(f"{path} is sampled at {last.rate} Hz: Retake needs {_LOWEST_RATE} Hz or more.")
        scratch.flush()
        samples = np.asarray(np.memmap(scratch, last.format.dtype, "r")).reshape(-1, last.samples.shape[1])
    return Recording(path.resolve(), samples, last.rate, last.format, digest)
