"""Sharing a piece's words among its tracks, where two people may be talking at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from retake.align.doubt import misfit
from retake.align.hmm.costs import Costs
from retake.align.hmm.frames import search_in
from retake.align.hmm.search import Expected, Heard
from retake.align.scorer.scores import STEPS_A_NAT, Scores, speaking


@dataclass(frozen=True)
class Sharing:
    near_frames: int = 70  # by which a word may move from where the search of all tracks put it
    earlier_frames: int = 500  # what is said under a sentence may be written this long after it
    long_phone_frames: int = 20  # a longer phone counts for no more
    much_sound_frames: int = 300  # from which a track may be found to hold no words
    least_worded: float = 0.2  # the share of that sound which must be words


SHARING = Sharing()
_PICKING = Costs(skip=0, skipped_phone=0, skipped_repeat=0, repeated_phone=0, untimely=1000)


def _near(words: dict[int, Expected], heard: list[Heard]) -> dict[int, Expected]:
    """Each word about where it was found, or else between its neighbours that were."""
    found = {item.word: item.edges[0] for item in heard if item.word >= 0 and not misfit(item)}
    numbers, starts = list(found), [-np.inf, *found.values(), np.inf]
    near = {}
    for number, word in words.items():
        at = int(np.searchsorted(numbers, number))
        earliest, latest = found.get(number, starts[at] - SHARING.earlier_frames), starts[at + 1]
        near[number] = word._replace(earliest=earliest - SHARING.near_frames, latest=latest + SHARING.near_frames)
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
    lengths = np.minimum(np.diff(claim.edges), SHARING.long_phone_frames)
    return float(lengths @ np.add(claim.fits, _PICKING.passage_frame))


def _wordless(scores: Scores, heard: list[Heard]) -> np.ndarray:
    """Whether each track has much sound and hardly a word in it, as one of music or of a game does."""
    sounding, worded = (scores.margins[..., 0] < -STEPS_A_NAT).sum(axis=1), np.zeros(len(scores.margins))
    for item in heard:
        if item.word >= 0 and not misfit(item):
            worded[item.track] += min(item.edges[-1] - item.edges[0], SHARING.long_phone_frames * len(item.phones))
    return (sounding > SHARING.much_sound_frames) & (worded < SHARING.least_worded * sounding)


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
