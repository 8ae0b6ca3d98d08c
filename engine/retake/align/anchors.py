"""Cutting a long recording and its text into pieces, at places where both are known to agree."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from retake.align.pieces import Piece
from retake.align.spotting import spot_each
from retake.align.squeeze import Squeezed
from retake.align.workers import Map
from retake.audio.time import frames_to_samples
from retake.progress import Progress, stage
from retake.text.phonetics.phones import Sounds

_PROBE_SECONDS = 4
_SPACINGS = (28, 12, 4)  # seconds between probes; the closer ones are for pieces that are still too big
_PROBES_A_JOB = 4
_MOST_PLACES = 40  # for one probe, in a text that repeats itself
_AMBIGUOUS_WEIGHT = 2  # too little to pay for a change of pace
_LOOK_BACK = 2000  # candidates
_WORDS_A_PROBE = 20  # a text has at least so many for each probe that should find it
_FEWEST_PROBES, _FEWEST_FOUND = 20, 0.05  # to be sure that the text is not there


class Anchor(NamedTuple):
    sample: int
    word: int  # the first after it
    weight: int


def best_chain(candidates: Sequence[Anchor], end: Anchor) -> list[Anchor]:
    """The weightiest anchors that are in order in both the audio and the text, and keep to a likely pace."""
    anchors = [Anchor(0, 0, 0), *sorted(candidates), end]
    samples, words, weights = np.array(anchors).T
    pace = end.word / end.sample
    totals, previous = np.zeros(len(anchors)), np.zeros(len(anchors), int)
    for index in range(1, len(anchors)):
        earlier = np.r_[0, max(index - _LOOK_BACK, 1) : index]
        elapsed, said = samples[index] - samples[earlier], words[index] - words[earlier]
        # Logarithmic, so that one missing passage costs less than several small slips.
        surprise = 2 * np.log1p(np.abs(said - pace * elapsed) / (10 + pace * elapsed / 2))
        scores = np.where((elapsed > 0) & (said > 0), totals[earlier] - surprise, -np.inf)
        totals[index], previous[index] = scores.max() + weights[index], earlier[scores.argmax()]
    chain = [len(anchors) - 1]
    while chain[-1]:
        chain.append(int(previous[chain[-1]]))
    return [anchors[index] for index in reversed(chain)]


def _probe(audio: Squeezed, words: tuple[Sounds, ...], starts: list[int], run: Map, progress: Progress) -> list[Anchor]:
    batches = [starts[first : first + _PROBES_A_JOB] for first in range(0, len(starts), _PROBES_A_JOB)]
    jobs = ((words, [audio.speech((at, at + _PROBE_SECONDS * audio.rate)) for at in batch]) for batch in batches)
    candidates = []
    for done, (batch, spots) in enumerate(zip(batches, run(spot_each, jobs), strict=True)):
        progress(done / len(batches))
        for start, spot in zip(batch, spots, strict=True):
            if spot:
                sample = start + frames_to_samples(spot.frame, audio.rate)
                nearest = np.argsort(np.abs(np.array(spot.places) - len(words) * sample / audio.length))
                weight = spot.length if len(spot.places) == 1 else _AMBIGUOUS_WEIGHT
                candidates += [Anchor(sample, spot.places[n], weight) for n in nearest[:_MOST_PLACES]]
    return candidates


def _probe_starts(piece: Piece, spacing: int) -> list[int]:
    """Evenly spread, with the piece's own ends standing for a probe each."""
    count = max(round(piece.seconds / spacing), 2)
    middles = np.linspace(piece.start, piece.stop, count + 1)[1:-1].astype(int).tolist()
    return [middle - _PROBE_SECONDS * piece.rate // 2 for middle in middles if piece.seconds > _PROBE_SECONDS]


def cut_into_pieces(audio: Squeezed, words: tuple[Sounds, ...], run: Map, progress: Progress) -> list[Piece]:
    """None at all if it is plain that the audio does not say these words."""
    pieces = [Piece(0, audio.length, range(len(words)), audio.rate)]
    candidates: list[Anchor] = []
    probes = 0
    for spacing, (begins, ends) in zip(_SPACINGS, pairwise((0, 0.8, 0.9, 1)), strict=True):
        starts = [start for piece in pieces if piece.too_big for start in _probe_starts(piece, spacing)]
        if not starts or not words:
            break
        probes += len(starts)
        candidates += _probe(audio, words, starts, run, stage(progress, begins, ends))
        chain = best_chain(candidates, Anchor(audio.length, len(words), 0))
        pieces = [Piece(a.sample, b.sample, range(a.word, b.word), audio.rate) for a, b in pairwise(chain)]
        expected = min(probes, len(words) // _WORDS_A_PROBE)
        if expected >= _FEWEST_PROBES and len(chain) - 2 < _FEWEST_FOUND * expected:
            return []
    return pieces
