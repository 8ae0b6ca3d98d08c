"""Real speech, as a voice model keeps it to imitate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from retake.align.words import Word
from retake.audio.time import SPEECH_RATE
from retake.models import world
from retake.models.filtering import whiten
from retake.models.script import Script, Speech

_RUMBLE_EDGE = 0.5  # of the speaker's pitch


def without_rumble(samples: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """Envelopes say nothing of what lies below the pitch, so an offset or a hum would come out of them magnified."""
    if not len(frames):
        return samples
    edge = _RUMBLE_EDGE * np.exp(np.median(frames[:, world.PITCH]))
    size = fft.next_fast_len(len(samples) + world.FFT_SIZE, real=True)
    rise = (fft.rfftfreq(size, 1 / SPEECH_RATE) / edge) ** 8
    return fft.irfft(fft.rfft(samples - samples.mean(), size) * rise / (1 + rise), size)[: len(samples)]


@dataclass(frozen=True)
class Reference:
    speech: Speech
    excitation: np.ndarray
    """What is left of the sound without its envelopes: the pulses, the breath and the room. HOP samples a frame."""

    @classmethod
    def hear(cls, samples: np.ndarray, words: Sequence[Word], start: int = 0, rate: int = SPEECH_RATE) -> "Reference":
        """`samples` are mono at 16 kHz. They begin at `start` in the time of `words`, which is at `rate`."""
        frames = world.analyse(samples)
        return cls.of(Speech(Script.of_words(words, start, len(frames), rate), frames), samples)

    @classmethod
    def of(cls, speech: Speech, samples: np.ndarray) -> "Reference":
        return cls(speech, whiten(without_rumble(samples, speech.frames), world.envelope_of(speech.frames)))

    @classmethod
    def join(cls, parts: Sequence["Reference"]) -> "Reference":
        return cls(Speech.join([part.speech for part in parts]), np.concatenate([part.excitation for part in parts]))
