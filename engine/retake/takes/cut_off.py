"""Which side of a pause new words belong on, when no punctuation says."""

import numpy as np

from retake.align.words import Word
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


def cut_off_odds(document: Document, word: Word, closes: int) -> float:
    """The log odds that the `word` before a pause, which `closes` there, was cut off and so wants finishing.

    Speech slows and dies away before a pause, and starts sharply after one. The weights are a logistic fit to 703 cuts
    in LibriSpeech, half of them sped up and with noise, of which they place nine in ten in either half.
    """
    reach = to_samples(_REACH_SECONDS, document.rate)
    stopping = _steepest_fall(document.read(word.end - reach, word.end + reach), document.rate)
    starting = _steepest_fall(document.read(closes - reach, closes + reach)[::-1], document.rate)
    last_phones = np.maximum(np.divide(word.lengths[-2:], document.rate), 0.01).mean()
    return float(1.39 * stopping - 0.4 * starting - 2.65 * np.log(last_phones / 0.1) - 2.18)
