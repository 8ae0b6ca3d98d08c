"""A rough transcript, from the recogniser that comes with pocketsphinx."""

from collections.abc import Iterator

import numpy as np
from pocketsphinx import Decoder

from retake.align.sphinx import decode
from retake.audio.recording import Recording
from retake.audio.signal import mix_down, resample, to_pcm16
from retake.audio.time import SPEECH_RATE
from retake.progress import Progress, unwatched

_WINDOW_SECONDS = 29  # Whisper hears 30 at a time


class Recogniser:
    def __init__(self) -> None:
        self._decoder = Decoder(loglevel="FATAL")

    def hear(self, samples: np.ndarray, rate: int) -> str:
        """The words in a short stretch of mono audio."""
        if not samples.any():
            return ""
        decode(self._decoder, to_pcm16(resample(samples, rate, SPEECH_RATE)))
        heard = self._decoder.hyp()
        return heard.hypstr if heard else ""


def _quietest_in_second_half(samples: np.ndarray, rate: int) -> int:
    block = rate // 5
    count = len(samples) // block
    levels = np.square(samples[: count * block]).reshape(count, block).mean(axis=1)
    return int(count // 2 + np.argmin(levels[count // 2 :])) * block + block // 2


def stretches(recording: Recording, progress: Progress) -> Iterator[np.ndarray]:
    """The recording in mono, in stretches that are short enough for a recogniser and end where it is quiet."""
    start = 0
    while start < recording.length:
        progress(start / recording.length)
        samples = mix_down(recording.read(start, start + _WINDOW_SECONDS * recording.rate))
        if start + len(samples) < recording.length:
            samples = samples[: _quietest_in_second_half(samples, recording.rate)]
        recording.release()
        yield samples
        start += len(samples)


def recognise(recording: Recording, progress: Progress = unwatched) -> str:
    recogniser = Recogniser()
    lines = (recogniser.hear(samples, recording.rate) for samples in stretches(recording, progress))
    return "\n".join(filter(None, lines))
