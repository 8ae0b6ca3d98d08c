"""Where a voice is held, as in "uh". The pitch and the spectrum of a word or a laugh keep moving."""

import numpy as np

from retake.audio.time import FRAME_RATE, SPEECH_RATE

_REACH = 3  # frames on each side
_MOST_GLIDE, _MOST_CHANGE = 1.2, 4.0  # over that reach: semitones, and decibels of the spectrum's shape


def _pitch(speech: np.ndarray, frames: int) -> np.ndarray:
    """In semitones; NaN where there is none."""
    import parselmouth  # the window starts without it

    margin = SPEECH_RATE // 10
    pitch = parselmouth.Sound(np.pad(speech, margin), SPEECH_RATE).to_pitch_ac(
        1 / FRAME_RATE, 60, voicing_threshold=0.35, silence_threshold=0.01, pitch_ceiling=450
    )
    nearest = np.searchsorted(pitch.xs(), (np.arange(frames) + margin * FRAME_RATE / SPEECH_RATE) / FRAME_RATE)
    hertz = pitch.selected_array["frequency"][nearest]
    return 12 * np.log2(np.where(hertz > 0, hertz, np.nan))


def _across(values: np.ndarray) -> np.ndarray:
    padded = np.pad(values, [(_REACH, _REACH)] + [(0, 0)] * (values.ndim - 1), "edge")
    return padded[2 * _REACH :] - padded[: -2 * _REACH]


def held_voice(speech: np.ndarray, power: np.ndarray) -> np.ndarray:
    """For each frame of the (frame, band) `power`: 1 if it is held, -1 if it moves, and 0 if it is steady but has no
    pitch, as a breath and a creak both are."""
    from scipy.ndimage import uniform_filter

    loud = power + 1e-3 * power.max(axis=1, keepdims=True)  # so that noise in the valleys is no change
    change = _across(10 * np.log10(uniform_filter(loud, 3).clip(1e-12))).std(axis=1)
    glide = np.abs((_across(_pitch(speech, len(power))) + 6) % 12 - 6)  # a rough voice jumps by octaves
    return np.where((change > _MOST_CHANGE) | (glide > _MOST_GLIDE), -1, np.isfinite(glide))
