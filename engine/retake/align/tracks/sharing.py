"""Sharing a piece's words among its tracks, where two people may be talking at once."""

from collections.abc import Callable

import numpy as np

from retake.align.doubt import misfit
from retake.align.hmm.costs import Costs
from retake.align.hmm.frames import search_in
from retake.align.hmm.search import Expected, Heard
from retake.align.scorer.scores import STEPS_A_NAT, Scores, speaking

_NEAR, _EARLIER = 70, 500  # frames; what is said under a sentence may be written after it
_LONG_PHONE, _MUCH_SOUND = 20, 300  # frames
_LEAST_WORDED = 0.2
_PICKING = Costs(skip=0, skipped_phone=0, skipped_repeat=0, repeated_phone=0, untimely=1000)


def _near(words: dict[int, Expected], heard: list[Heard]) -> dict[int, Expected]:
    """Each word about where it was found, or else between its neighbours that were."""
    found = {item.word: item.edges[0] for item in heard if item.word >= 0 and not misfit(item)}
    numbers, starts = list(found), [-np.inf, *found.values(), np.inf]
    near = {}
    for number, word in words.items():
        at = int(np.searchsorted(numbers, number))
        earliest = found.get(number, starts[at] - _EARLIER)
        near[number] = word._replace(earliest=earliest - _NEAR, latest=starts[at + 1] + _NEAR)
    return near


def _on_each(
    scores: Scores, frames: np.ndarray, words_of: Callable[[int], dict[int, Expected]], costs: Costs
) -> list[Heard]:
    heard = []
    for track in range(len(scores.margins)):
        alone = scores.of_tracks(slice(track, track + 1))
        own = np.intersect1d(frames, speaking(alone.margins))
        heard += [
            item._replace(track=track)
            for item in search_in(alone, own, words_of(track), costs, rough=costs is _PICKING)
        ]
    return heard


def _evidence(scores: Scores, item: Heard, track: int) -> float:
    """The nats by which a word beats a pause on a track."""
    pause = scores.margins[track, item.edges[0] : item.edges[-1], 0].sum() / STEPS_A_NAT
    return float(item.fit * (item.edges[-1] - item.edges[0]) - pause)


def _strength(claim: Heard) -> float:
    """Phones count by their length, up to a point, so that neither a sliver nor a drone is a good claim."""
    return float(np.minimum(np.diff(claim.edges), _LONG_PHONE) @ np.add(claim.fits, _PICKING.passage_frame))


def _wordless(scores: Scores, heard: list[Heard]) -> np.ndarray:
    """Whether each track has much sound and hardly a word in it, as one of music or of a game does."""
    sounding, worded = (scores.margins[..., 0] < -STEPS_A_NAT).sum(axis=1), np.zeros(len(scores.margins))
    for item in heard:
        if item.word >= 0 and not misfit(item):
            worded[item.track] += min(item.edges[-1] - item.edges[0], _LONG_PHONE * len(item.phones))
    return (sounding > _MUCH_SOUND) & (worded < _LEAST_WORDED * sounding)


def _shared(scores: Scores, frames: np.ndarray, words: dict[int, Expected]) -> list[Heard]:
    """A search of all tracks at once says about when each word is said, though one of two that overlap must lose.

    Each track then picks the words that it can hear, a word goes to its best claim, and each track aligns its own.
    """
    together = search_in(scores, frames, words, Costs(), rough=True)
    near, tracks = _near(words, together), range(len(scores.margins))
    owners = {
        item.word: max(tracks, key=lambda track: _evidence(scores, item, track)) for item in together if item.word >= 0
    }
    claims = [item for item in _on_each(scores, frames, lambda _: near, _PICKING) if item.word >= 0]
    owners |= {item.word: item.track for item in sorted(claims, key=_strength)}
    # A word that no track has heard is offered to that of the word before.
    owner = next(iter(owners.values()), 0)
    for number in words:
        owner = owners.setdefault(number, owner)
    return _on_each(scores, frames, lambda track: {n: word for n, word in near.items() if owners[n] == track}, Costs())


def share_out(scores: Scores, frames: np.ndarray, words: dict[int, Expected]) -> list[Heard]:
    """What is heard on each track. One that turns out to hold no words would only mislead, and is left out."""
    heard = _shared(scores, frames, words)
    kept = np.flatnonzero(~_wordless(scores, heard))
    if not 0 < len(kept) < len(scores.margins):
        return heard
    return [item._replace(track=int(kept[item.track])) for item in _shared(scores.of_tracks(kept), frames, words)]
