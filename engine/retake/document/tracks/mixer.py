"""The renderer's end: each track is enhanced, and the tracks are mixed. Only what is read is computed."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from retake.align.words import Word
from retake.audio.enhance.denoise import denoised
from retake.audio.enhance.levels import with_gains
from retake.audio.mix import at_rate, parts_of, summed
from retake.audio.recording import Recording
from retake.audio.stream import Reader
from retake.document.tracks.clocks import patches_on
from retake.document.tracks.renderer import Renderer, renderer_for
from retake.document.tracks.stem import Stem
from retake.document.tracks.track import Track, mix_gains


def stretches_on(words: Sequence[Word], track: int, rate: int, new_rate: int) -> list[tuple[int, int, int]]:
    """The start, end and speaker of each turn on a track, at its rate."""
    turns = (list(turn) for (on, _), turn in groupby(words, lambda word: (word.track, word.speaker)) if on == track)
    return [(at_rate(t[0].start, rate, new_rate), at_rate(t[-1].end, rate, new_rate), t[0].speaker) for t in turns]


class Mixer:
    def __init__(
        self, mix: Recording, first: Renderer, tracks: Sequence[Track], words: Sequence[Word], levels: Sequence[float]
    ) -> None:
        self._mix, self._parts, self._first = mix, parts_of(mix), first
        self._tracks, self._gains, self._words, self._levels = tracks, mix_gains(tracks), words, levels
        self._renderers = {0: first} if len(tracks) == 1 else {}
        self._stems: dict[int, Stem] = {}

    def renderer_of(self, track: int) -> Renderer:
        if track not in self._renderers:
            first, placed = self._first, self._parts[track].placed
            patches = patches_on(first.patches, first.shifts, track, first.rate, placed.rate)
            self._renderers[track] = renderer_for(placed, patches)
        return self._renderers[track]

    def stem(self, track: int) -> Stem:
        if track not in self._stems:
            self._stems[track] = Stem(track, self._parts[track], self.renderer_of(track), self._enhanced(track))
        return self._stems[track]

    def read(self, start: int, stop: int) -> np.ndarray:
        if self._gains == [1]:  # there is nothing to add up
            return self.stem(0).read(start, stop)
        start, stop = (min(max(edge, 0), self._first.length) for edge in (start, max(start, stop)))
        heard = [(self.stem(n).read, self.stem(n).rate, gain) for n, gain in enumerate(self._gains) if gain]
        return summed(heard, self._mix, start, stop)

    def render(self, start: int, stop: int) -> np.ndarray:
        if self._gains == [1]:
            return self.stem(0).render(start, stop)
        return self._mix.format.from_float(self.read(start, stop))

    def _enhanced(self, track: int) -> Reader | None:
        own, strength = self.renderer_of(track), self._tracks[track].denoise
        read = denoised(own.read, own.length, own.rate, strength)
        if self._levels:
            levels, said = dict(enumerate(self._levels)), stretches_on(self._words, track, self._first.rate, own.rate)
            read = with_gains(read, own.rate, [(start, end, levels.get(speaker, 0)) for start, end, speaker in said])
        return None if read == own.read else read
