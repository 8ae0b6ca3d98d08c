"""Ranking takes by Retake's own measures: how well the new phones fit the aligner's, and how smooth the joins are."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from retake.align.hmm.fit import fits
from retake.align.hmm.search import listen
from retake.align.words import Word
from retake.audio.signal import channel_weights, resample
from retake.audio.spectra import spectra_at
from retake.audio.time import SPEECH_RATE, frames_to_samples, to_samples
from retake.document.document import Document
from retake.document.patch import Take
from retake.document.words import retimed, with_edges
from retake.models.voice import HANDLE_FRAMES, MARGIN_FRAMES, Rendering, Request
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


class _Candidate(NamedTuple):
    mono: np.ndarray  # at SPEECH_RATE
    words: Sequence[Word]  # timed in it


def _order(before: np.ndarray, after: np.ndarray, candidates: Sequence[_Candidate], beside: Sequence[str]) -> list[int]:
    """Best first. They are heard in a row between the two sides, so that all are judged alike.

    `beside` holds the phone that runs into them on each side.
    """
    monos, lead, merits = [candidate.mono for candidate in candidates], len(before[-_WINDOW:]), []
    for mono in monos:
        whole = np.concatenate([before[-_WINDOW:], mono, after[:_WINDOW]])
        merits.append(-_JOIN_WEIGHT * (spectral_jump(whole, lead) + spectral_jump(whole, lead + len(mono))) / 2)
    if candidates[0].words:
        starts = accumulate(map(len, monos), initial=len(before))
        lines = [[word.moved(at) for word in each.words] for each, at in zip(candidates, starts, strict=False)]
        merits = np.add(merits, fits(np.concatenate([before, *monos, after]), lines, *beside)).tolist()
    return np.argsort(np.negative(merits), kind="stable").tolist()


def _phones_beside(earlier: Sequence[Word], start: int, later: Sequence[Word], end: int) -> tuple[str, str]:
    return (
        earlier[-1].phones[-1] if earlier and earlier[-1].end > start else SILENCE,
        later[0].phones[0] if later and later[0].start < end else SILENCE,
    )


def with_words_placed(rendering: Rendering, rate: int) -> Rendering:
    """With its words where they are heard, for a model that does not say."""
    words = rendering.words
    if not (words and words[0].unsure):
        return rendering
    found = listen(resample(rendering.samples, rate, SPEECH_RATE), [(word.phones,) for word in words])
    if len(heard := [word for word in found if word.word >= 0]) < len(words):
        return rendering
    edges = (
        np.clip([frames_to_samples(at, rate) for at in word.edges], words[0].start, words[-1].end) for word in heard
    )
    placed = (replace(with_edges(word, own), unsure=False) for word, own in zip(words, edges, strict=True))
    return replace(rendering, words=tuple(placed))


def index_of_best(request: Request, rate: int, renderings: Sequence[Rendering]) -> int:
    if len(renderings) == 1:
        return 0
    margin, reach = frames_to_samples(MARGIN_FRAMES, rate), to_samples(_CONTEXT_SECONDS, rate)
    spare, (before, after) = frames_to_samples(HANDLE_FRAMES, rate) - margin, (request.before, request.after)
    sides = (
        resample(side, rate, SPEECH_RATE) for side in (before.samples[-reach:-margin], after.samples[margin:reach])
    )
    candidates = [
        _Candidate(
            resample(each.samples[spare:-spare], rate, SPEECH_RATE),
            [retimed(word, spare, rate, SPEECH_RATE) for word in each.words],
        )
        for each in renderings
    ]
    beside = _phones_beside(before.words, len(before.samples) - margin, after.words, margin)
    return _order(next(sides), next(sides), candidates, beside)[0]


def best_first(document: Document, replaced: range, takes: Sequence[Take]) -> list[Take]:
    """Of finished takes, which lie at one place."""
    if len(takes) < 2:
        return list(takes)
    rate, reach, start, end = document.rate, to_samples(_CONTEXT_SECONDS, document.rate), takes[0].start, takes[0].end
    placement = channel_weights(takes[0].samples)
    sounds = document.read(start - reach, start), document.read(end, end + reach), *(take.samples for take in takes)
    before, after, *monos = (resample(sound @ placement, rate, SPEECH_RATE) for sound in sounds)
    lines = ([retimed(word, take.start, rate, SPEECH_RATE) for word in take.words] for take in takes)
    earlier, later = (
        document.words[max(replaced.start - 1, 0) : replaced.start],
        document.words[replaced.stop : replaced.stop + 1],
    )
    order = _order(before, after, list(map(_Candidate, monos, lines)), _phones_beside(earlier, start, later, end))
    return [takes[index] for index in order]
