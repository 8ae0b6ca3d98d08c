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
