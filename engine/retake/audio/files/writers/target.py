"""What a file will hold: the nearest thing to a recording's format that its kind allows."""

from pathlib import Path
from typing import NamedTuple

from retake.audio import formats
from retake.audio.formats import SampleFormat
from retake.audio.recording import Recording
from retake.errors import RetakeError

# libsndfile's name for the container that goes with each ending.
LOSSLESS = {
    ".wav": "WAV", ".flac": "FLAC", ".aif": "AIFF", ".aiff": "AIFF", ".aifc": "AIFF", ".rf64": "RF64", ".w64": "W64",
    ".caf": "CAF",
}  # fmt: skip
_LOSSY_RATES = {
    ".mp3": (32_000, 44_100, 48_000),
    ".m4a": (8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000),
}
_FLAC_CHANNELS = 8


class Target(NamedTuple):
    suffix: str
    rate: int
    channels: int
    format: SampleFormat
    channel_mask: int

    @property
    def lossy(self) -> bool:
        return self.suffix in _LOSSY_RATES

    @property
    def clips(self) -> bool:
        """Whether samples over full scale are lost. A lossy file can hold them, but players clip them."""
        return self.lossy or not self.format.dtype.startswith("float")


def target_for(path: Path, like: Recording) -> Target:
    suffix = path.suffix.lower()
    if suffix in _LOSSY_RATES:
        rate = like.rate if like.rate in _LOSSY_RATES[suffix] else 44_100
        return Target(suffix, rate, min(like.channels, 2), formats.FLOAT, 0)
    if suffix not in LOSSLESS:
        raise RetakeError(f"Cannot export {path}: end the name in .wav, .flac, .mp3 or .m4a.")
    if suffix == ".flac" and like.channels > _FLAC_CHANNELS:
        raise RetakeError(f"FLAC cannot hold {like.channels} channels: export a .wav.")
    sample_format = formats.PCM_24 if suffix == ".flac" and like.format.bits > 24 else like.format
    return Target(suffix, like.rate, like.channels, sample_format, like.channel_mask)
