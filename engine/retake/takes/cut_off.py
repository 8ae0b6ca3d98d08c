"""Which side of a pause new words belong on, when no punctuation says."""

import numpy as np

from retake.audio.signal import resample, to_mono
from retake.audio.spectra import spectra_at
from retake.audio.time import SPEECH_RATE, to_samples
from retake.document.document import Document

_REACH_SECONDS = 0.08
_WINDOW = 256
_STEP = 16
_BAND_EDGES = np.array([1, 6, 13, 26, 45, 71])


def _steepest_fall(samples: np.ndarray, rate: int) -> float:
    """The most that the log power, averaged over six bands, falls within 12 ms."""
    mono = resample(to_mono(samples), rate, SPEECH_RATE)
    centres = np.arange(_WINDOW // 2, len(mono) - _WINDOW // 2, _STEP)
    bands = np.add.reduceat(np.abs(spectra_at(mono, centres, _WINDOW)) ** 2, _BAND_EDGES, axis=1)
    levels = np.log(bands + 1e-11).mean(axis=1)
    return float(np.max(levels[:-12] - levels[12:], initial=0))


def stops_short(document: Document, opens: int, closes: int) -> bool:
    """Whether the speech before the pause from `opens` to `closes` was cut off, and so wants finishing.

    Speech dies away before a pause and starts sharply after one. The weights are a logistic fit to 300
    cuts in LibriSpeech dev-clean, of which they place nine in ten.
    """
    reach = to_samples(_REACH_SECONDS, document.rate)
    stopping = _steepest_fall(document.read(opens - reach, opens + reach), document.rate)
    starting = _steepest_fall(document.read(closes - reach, closes + reach)[::-1], document.rate)
    return 1.33 * stopping - 0.4 * starting > 2.22
