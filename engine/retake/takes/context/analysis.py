"""Analysing a phrase of the source: all that new words may take from it."""

from collections.abc import Sequence
from dataclasses import dataclass

from retake.align.words import Word
from retake.audio.recording import Recording
from retake.audio.signal import channel_weights, resample
from retake.audio.time import SPEECH_RATE
from retake.vocoder.high_band import HighBandFrames
from retake.vocoder.reference import Reference
from retake.vocoder.script import Speech

_PLACEMENT_STEP = 8  # samples; this many fewer tell as well where the speaker sits


@dataclass(frozen=True, eq=False)
class Phrase:
    start: int  # the sample of the source on which its first frame is centred
    reference: Reference
    high_band: HighBandFrames

    @property
    def speech(self) -> Speech:
        return self.reference.speech


def analyse_phrase(recording: Recording, words: Sequence[Word], start: int, stop: int) -> Phrase:
    samples, rate = recording.read(start, stop), recording.rate
    mono = samples @ channel_weights(samples[words[0].start - start : words[-1].end - start : _PLACEMENT_STEP])
    reference = Reference.hear(resample(mono, rate, SPEECH_RATE), words, start, rate)
    return Phrase(start, reference, HighBandFrames.hear(mono, rate, reference.speech.frames))
