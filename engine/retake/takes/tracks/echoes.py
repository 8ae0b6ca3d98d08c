"""Over a call, a word comes back on the far end's track after it is over, and so after the edit that replaces it."""

import weakref
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from retake.audio.mix import at_rate
from retake.audio.pairs.lags import FLIGHT, MATCHING, RATE
from retake.audio.pairs.leak import LATEST_SECONDS
from retake.audio.pairs.paths import delay
from retake.audio.recording import Recording
from retake.audio.time import to_samples
from retake.document.document import Document
from retake.document.patch import Take
from retake.takes.tracks.filling import FADE_SECONDS, faded_into
from retake.takes.tracks.leaks import Leaks
from retake.takes.tracks.samples import recorded, spans_to_learn

_known: weakref.WeakKeyDictionary[Recording, dict[tuple[int, int], bool]] = weakref.WeakKeyDictionary()


def _has_echo(document: Document, source: int, track: int, start: int) -> bool:
    """Found out once for a recording, so that edits in one room pay nothing."""
    known = _known.setdefault(document.recording, {})
    if (source, track) not in known:
        spans = spans_to_learn(document, [source], start)
        said, heard = (recorded(document, each, spans, RATE) for each in (source, track))
        late, prominence = delay(said, heard, RATE, LATEST_SECONDS)
        known[source, track] = late > FLIGHT and prominence >= MATCHING.clear
    return known[source, track]


class Echoes:
    """For the takes of one change to the tracks that are `speaking`, near a sample of the output."""

    def __init__(self, document: Document, speaking: Collection[int], start: int) -> None:
        self._document, self._leaks = document, Leaks(document, speaking, start)
        others = (track for track in range(len(document.tracks)) if track not in {*speaking, *document.routing.spare})
        self._tracks = [n for n in others if any(_has_echo(document, source, n, start) for source in speaking)]

    def silenced(self, take: Take) -> Take:
        """Running on for as long as the echo does. Only the tracks that have it change there."""
        document = self._document
        lates = [leak.late / document.sources[n].rate for n in self._tracks for _, leak in self._leaks.reach(n)]
        end = min(take.end + to_samples(max(lates, default=0) + FADE_SECONDS, document.rate), document.length)
        if not lates or end <= take.end:
            return take
        stems = []
        for track, stem in enumerate(take.stems):
            lane = document.renderer_of(track)
            opens, closes = (lane.time_from(document.renderer, edge) for edge in (take.end, end))
            tail = lane.read(opens, closes)
            if track in self._tracks:
                # The take ends as the old sound did, echo and all, so that is taken out of its last moment too.
                back = min(
                    at_rate(take.margins[1], document.rate, lane.rate) + to_samples(FADE_SECONDS, lane.rate),
                    len(stem),
                    opens,
                )
                old = np.concatenate([stem[len(stem) - back :], tail])
                stem, tail = (
                    stem[: len(stem) - back],
                    faded_into(old, self._leaks.without(track, opens - back, closes), lane.rate),
                )
            stems.append(np.concatenate([stem, tail]))
        return replace(take, end=end, stems=tuple(stems), margins=(take.margins[0], take.margins[1] + end - take.end))
