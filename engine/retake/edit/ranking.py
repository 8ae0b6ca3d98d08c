"""Ranking takes by Retake's own measures: how well the new phones align, and how smooth the joins are."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from retake.align.sphinx import Sphinx
from retake.audio.signal import resample, to_mono
from retake.audio.spectra import spectra_at
from retake.audio.time import SPEECH_RATE, to_samples
from retake.edit.document import Document, Take
from retake.edit.words import with_edges

_CONTEXT_WORDS = 2
_CONTEXT_SECONDS = 0.8
_UNALIGNED = -200.0
_JOIN_WEIGHT = 0.5  # aligner's points for a decibel of jump
_BAND_EDGES = np.array([2, 6, 10, 15, 21, 29, 40, 54, 72, 96, 128, 170, 224])  # bins of 31 Hz


def spectral_jump(before: np.ndarray, after: np.ndarray, rate: int) -> float:
    """The change in decibels, over a dozen bands, between the 32 ms on each side of a join."""
    size, reach = 512, to_samples(0.04, rate)
    before, after = before[-reach:], after[:reach]
    if min(len(before), len(after)) < reach:
        return 0.0
    mono = resample(to_mono(np.concatenate([before, after])), rate, SPEECH_RATE)
    power = np.abs(spectra_at(mono, len(mono) // 2 + np.array([-size // 2, size // 2]), size)) ** 2
    bands = 10 * np.log10(np.add.reduceat(power, _BAND_EDGES, axis=1)[:, :-1] + 1e-9)
    return float(np.sqrt(np.mean((bands[0] - bands[1]) ** 2)))


def _roughness(document: Document, take: Take) -> float:
    reach = to_samples(0.05, document.rate)
    entering = spectral_jump(document.read(take.start - reach, take.start), take.samples, document.rate)
    leaving = spectral_jump(take.samples, document.read(take.end, take.end + reach), document.rate)
    return (entering + leaving) / 2


def _clarity(sphinx: Sphinx, document: Document, replaced: range, take: Take) -> tuple[float, Take]:
    """The aligner's score a frame for the take's words among their neighbours, and the take with them placed."""
    reach = to_samples(_CONTEXT_SECONDS, document.rate)
    earlier = document.words[max(replaced.start - _CONTEXT_WORDS, 0) : replaced.start]
    later = document.words[replaced.stop : replaced.stop + _CONTEXT_WORDS]
    earlier = tuple(word for word in earlier if word.end > take.start - reach)
    later = tuple(word for word in later if word.start < take.end + reach)
    start = min([take.start, *(word.start for word in earlier)])
    end = max([take.end, *(word.end for word in later)])
    samples = np.concatenate([document.read(start, take.start), take.samples, document.read(take.end, end)])
    found = sphinx.align(to_mono(samples), document.rate, [word.text for word in (*earlier, *take.words, *later)])
    if found is None:
        return _UNALIGNED, take
    new = slice(len(earlier), len(earlier) + len(take.words))
    if take.words[0].unsure:
        span = take.words[0].start, take.words[-1].end
        placed = (with_edges(word, np.clip(word.moved(start).edges, *span)) for word in found.words[new])
        take = replace(take, words=tuple(placed))
    return float(np.average(found.scores[new], weights=[word.end - word.start for word in found.words[new]])), take


def best_first(sphinx: Sphinx, document: Document, replaced: range, takes: Sequence[Take]) -> list[Take]:
    def judged(take: Take) -> tuple[float, Take]:
        clarity, take = _clarity(sphinx, document, replaced, take) if take.words else (0.0, take)
        return clarity - _JOIN_WEIGHT * _roughness(document, take), take

    if len(takes) < 2:
        return list(takes)
    return [take for _, take in sorted(map(judged, takes), key=lambda pair: -pair[0])]
