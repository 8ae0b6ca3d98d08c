"""Ranking takes by Retake's own measures: how well the new phones fit the aligner's, and how smooth the joins are."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from retake.align.hmm.fit import fits
from retake.align.hmm.search import listen
from retake.audio.signal import channel_weights, resample
from retake.audio.spectra import spectra_at
from retake.audio.time import SPEECH_RATE, frames_to_samples, to_samples
from retake.document.document import Document
from retake.document.patch import Take
from retake.document.words import retimed, with_edges
from retake.text.phonetics.phones import SILENCE

_CONTEXT_SECONDS = 0.8  # from which the aligner learns the microphone and the noise
_JOIN_WEIGHT = 0.04  # nats a frame for a decibel of jump
_WINDOW = 512
_BAND_EDGES = np.array([2, 6, 10, 15, 21, 29, 40, 54, 72, 96, 128, 170, 224])  # bins of 31 Hz


def spectral_jump(mono: np.ndarray, join: int) -> float:
    """The change in decibels, over a dozen bands, between the 32 ms on each side of a join at SPEECH_RATE."""
    near = np.pad(mono, _WINDOW)[join : join + 2 * _WINDOW]
    power = np.abs(spectra_at(near, np.array([_WINDOW // 2, 3 * _WINDOW // 2]), _WINDOW)) ** 2
    bands = 10 * np.log10(np.add.reduceat(power, _BAND_EDGES, axis=1)[:, :-1] + 1e-9)
    return float(np.sqrt(np.mean((bands[0] - bands[1]) ** 2)))


def _placed(take: Take, mono: np.ndarray, rate: int) -> Take:
    """With its words where they are heard in `mono`, its own samples, for a model that does not say."""
    heard = [word for word in listen(mono, [(word.phones,) for word in take.words]) if word.word >= 0]
    if len(heard) < len(take.words):
        return take
    span = take.words[0].start, take.words[-1].end
    edges = (np.clip([take.start + frames_to_samples(frame, rate) for frame in word.edges], *span) for word in heard)
    words = (replace(with_edges(word, own), unsure=False) for word, own in zip(take.words, edges, strict=True))
    return replace(take, words=tuple(words))


def _neighbours(document: Document, replaced: range, take: Take) -> tuple[str, str]:
    """The phones on each side, where they run into the take."""
    earlier = document.words[max(replaced.start - 1, 0) : replaced.start]
    later = document.words[replaced.stop : replaced.stop + 1]
    return (
        earlier[0].phones[-1] if earlier and earlier[0].end > take.start else SILENCE,
        later[0].phones[0] if later and later[0].start < take.end else SILENCE,
    )


def best_first(document: Document, replaced: range, takes: Sequence[Take]) -> list[Take]:
    """The takes lie at one place. They are heard in a row between its two sides, so that all are judged alike."""
    if len(takes) < 2:
        return list(takes)
    rate, reach, start, end = document.rate, to_samples(_CONTEXT_SECONDS, document.rate), takes[0].start, takes[0].end
    sides = document.read(start - reach, start), document.read(end, end + reach)
    placement = channel_weights(takes[0].samples)
    before, after = (resample(side @ placement, rate, SPEECH_RATE) for side in sides)
    monos = [resample(take.samples @ placement, rate, SPEECH_RATE) for take in takes]
    merits, judged, lines, lead = [], [], [], len(before[-_WINDOW:])
    for take, mono, at in zip(takes, monos, np.cumsum([len(before), *map(len, monos)]), strict=False):
        whole = np.concatenate([before[-_WINDOW:], mono, after[:_WINDOW]])
        merits.append(-_JOIN_WEIGHT * (spectral_jump(whole, lead) + spectral_jump(whole, lead + len(mono))) / 2)
        judged.append(_placed(take, mono, rate) if take.words and take.words[0].unsure else take)
        lines.append([retimed(word, take.start, rate, SPEECH_RATE).moved(int(at)) for word in judged[-1].words])
    if takes[0].words:
        row = np.concatenate([before, *monos, after])
        merits = np.add(merits, fits(row, lines, *_neighbours(document, replaced, takes[0]))).tolist()
    return [judged[index] for index in np.argsort(np.negative(merits), kind="stable")]
