"""Gathering segments into speakers, and so finding how many there are."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

_HALF_SURE_SECONDS = 1.0  # two embeddings of one voice, each of this much speech, have a cosine of a half
_UNTELLING_SECONDS = 0.3  # of each segment, since very short ones sound alike whoever says them; tuned over 0 to 0.5
_SURELY_ALIKE = 0.75  # 0.55 to 0.85
_ALIKE = 0.62  # 0.45 to 0.75
_LEAST_EVIDENCE = (
    0.33  # 0.15 to 1.2: seconds of speech, times how far it falls short of _ALIKE, in half a minute's talk
)
_EVIDENCE_GROWTH = 0.5  # with the talk's length, as a power: an hour holds more odd sounds than a minute
_SAME_TRACK = 0.15  # is added to the likeness
_SELF_LIKENESS = (0.7, 1.15)  # from a distant microphone to a studio
_SEGMENTS_AT_ONCE = 200


@dataclass(frozen=True)
class Cluster:
    """Short segments are noisy, so they count for less, and a low cosine says less against them."""

    segments: tuple[int, ...]
    total: np.ndarray
    weight: float
    seconds: float
    track: int

    @classmethod
    def of(cls, segment: int, embedding: np.ndarray, seconds: float, track: int) -> "Cluster":
        seconds = max(seconds, 0.01)
        reliability = (seconds / (seconds + _HALF_SURE_SECONDS)) ** 0.5
        telling = max(seconds - _UNTELLING_SECONDS, 0.1 * seconds)
        return cls((segment,), embedding * telling / reliability, telling, seconds, track)

    @property
    def voice(self) -> np.ndarray:
        """The product of two is near 1 for one speaker, however little was heard of each."""
        return self.total / self.weight

    def __add__(self, other: "Cluster") -> "Cluster":
        sums = self.total + other.total, self.weight + other.weight, self.seconds + other.seconds
        return Cluster(self.segments + other.segments, *sums, self.track)


def calibrated(segments: Sequence[Cluster]) -> list[Cluster]:
    """Noise and echo make a voice less like itself. Most neighbours share a speaker, so they show by how much."""
    pairs = [(one.voice @ other.voice, one.seconds * other.seconds) for one, other in pairwise(segments)] or [(1, 1)]
    likenesses, weights = np.transpose(pairs)
    usual = np.clip(np.quantile(likenesses, 0.7, weights=weights, method="inverted_cdf"), *_SELF_LIKENESS)
    return [replace(segment, total=segment.total / usual**0.5) for segment in segments]


def _likeness(clusters: Sequence[Cluster]) -> np.ndarray:
    voices = np.stack([cluster.voice for cluster in clusters])
    likeness = voices @ voices.T
    np.fill_diagonal(likeness, -np.inf)
    return likeness


def agglomerate(segments: Sequence[Cluster], fewest: int) -> list[Cluster]:
    """Average linkage of those that are surely alike. It takes a few at a time, so any length costs the same memory."""
    clusters: list[Cluster] = []
    for at in range(0, len(segments), _SEGMENTS_AT_ONCE):
        clusters += segments[at : at + _SEGMENTS_AT_ONCE]
        likeness, left = _likeness(clusters), dict(enumerate(clusters))
        while len(left) > fewest and likeness.max() >= _SURELY_ALIKE:
            a, b = divmod(int(likeness.argmax()), len(likeness))
            share = left[a].weight / (left[a].weight + left[b].weight)
            likeness[a] = likeness[:, a] = share * likeness[a] + (1 - share) * likeness[b]
            likeness[b] = likeness[:, b] = -np.inf
            left[a] += left.pop(b)
        clusters = list(left.values())
    return clusters


def speakers_among(known: Sequence[Cluster], others: Sequence[Cluster], count: int | None) -> list[Cluster]:
    """The `known` speakers, then those of the `others` with enough evidence of being someone else.

    The one with the least joins whichever it is most like, until all have enough, or until `count` are left.
    """
    clusters = [*known, *others]
    needed = _LEAST_EVIDENCE * (sum(cluster.seconds for cluster in clusters) / 30) ** _EVIDENCE_GROWTH
    while len(clusters) > max(len(known), count or 1):
        likeness, tracks = _likeness(clusters), np.array([cluster.track for cluster in clusters])
        if np.ptp(tracks):
            likeness += _SAME_TRACK * (tracks[:, None] == tracks)
        weights = np.array([cluster.weight for cluster in clusters])
        evidence = weights * ((1 if count else _ALIKE) - likeness.max(axis=1))
        weakest = len(known) + int(evidence[len(known) :].argmin())
        if not count and evidence[weakest] >= needed:
            break
        clusters[int(likeness[weakest].argmax())] += clusters[weakest]
        del clusters[weakest]
    return clusters
