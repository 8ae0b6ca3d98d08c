"""The one rule that turns seconds and frames into samples."""

import math

FRAME_RATE = 100
SPEECH_RATE = 16_000  # what the aligner and the voice models hear


def to_samples(seconds: float, rate: float) -> int:
    return math.floor(seconds * rate + 0.5)


def frames_to_samples(frames: float, rate: int) -> int:
    return to_samples(frames / FRAME_RATE, rate)


def to_frames(samples: int, rate: int, frame_rate: float = FRAME_RATE) -> int:
    return to_samples(samples / rate, frame_rate)


def clock_time(seconds: float, point: str = ".") -> str:
    """As subtitles and chapters have it: 01:02:03.456."""
    whole, milliseconds = divmod(round(seconds * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{point}{milliseconds:03}"
