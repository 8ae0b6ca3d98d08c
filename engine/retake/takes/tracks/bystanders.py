"""The tracks that an edit is not about. They lose the old words' leak, and keep what is their own."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from retake.audio.mix import parts_of, read_padded
from retake.audio.time import to_samples
from retake.document.document import Document
from retake.document.words import index_nearest
from retake.takes.tracks.crosstalk import FRAME_SECONDS, microphones, own_speech
from retake.takes.tracks.filling import FADE_SECONDS, cut_down, faded_into, only_where, resized, room_tone
from retake.takes.tracks.leaks import Leaks


@dataclass(frozen=True)
class Bystanding:
    fewest_frames: int = 3  # that are speech and not a click
    guard_frames: int = 8  # kept on each side of speech, whose soft edges are not detected
    longest_heard_seconds: int = 30  # of a longer span, only the ends are listened to, and nothing is kept


BYSTANDING = Bystanding()
_LONGEST_JOIN_SECONDS = 4 * FADE_SECONDS


class Bystanders:
    """For the takes of one change, which lie at about the span from `start` to `end` of the output."""

    def __init__(self, document: Document, speaking: Collection[int], start: int, end: int) -> None:
        self._document, self._start, self._end = document, start, end
        others = [track for track in range(len(document.tracks)) if track not in speaking]
        self._long = end - start > BYSTANDING.longest_heard_seconds * document.rate
        spans = [(start, start + document.rate), (end - document.rate, end)] if self._long else [(start, end)]
        heard = np.hstack([own_speech(document, *span) for span in spans]) if others else np.zeros(0)
        self._beds = microphones(document).beds if others else frozenset()
        self._speech = {n: heard[n] for n in others if heard[n].sum() >= min(BYSTANDING.fewest_frames, len(heard[n]))}
        self._tones: dict[int, np.ndarray] = {}
        self._leaks = Leaks(document, [track for track in speaking if track not in document.routing.spare], start)

    @property
    def talking(self) -> bool:
        """Whether anyone else speaks in the span."""
        return bool(self._speech)

    def speaks(self, track: int) -> bool:
        return track in self._speech and not self._long

    def notes(self, fate: str) -> tuple[str, ...]:
        """For each who speaks in the span, a sentence that ends with what became of that."""
        return tuple(f"{self._name_on(track)} also speaks here, {fate}." for track in self._speech)

    def keeping(self, track: int, start: int, end: int, length: int) -> np.ndarray:
        """A `Follower` for new words, or silence, on another track."""
        if self._long:
            return self.cutting(track, start, end, length)
        lane = self._document.renderer_of(track)
        old = lane.read(start, end)
        if track in self._beds:  # it gains a repeat of what it has just played
            return resized(old, length, read_padded(lane.read, end - length, end), lane.rate)
        if track not in self._speech:
            return faded_into(old, self._tone(track, start, length)[:length], lane.rate)
        tone = self._tone(track, start, max(length, len(old)))
        # The frames are laid over the take's span, which is a little wider than the one that was listened to.
        times = np.linspace(start, end, max(round((end - start) / lane.rate / FRAME_SECONDS), 1)) / lane.rate
        spoken = self._start / self._document.rate + (np.flatnonzero(self._speech[track]) + 0.5) * FRAME_SECONDS
        kept = np.abs(times[:, None] - spoken).min(axis=1) <= BYSTANDING.guard_frames * FRAME_SECONDS
        own = faded_into(old, self._leaks.without(track, start, end), lane.rate)
        return resized(only_where(own, kept, tone, lane.rate), length, tone, lane.rate)

    def cutting(self, track: int, start: int, end: int, length: int) -> np.ndarray:
        """A `Follower` for a deletion."""
        lane = self._document.renderer_of(track)
        ends = np.concatenate([lane.read(start, min(start + length, end)), lane.read(max(end - length, start), end)])
        if track in self._beds or length <= to_samples(_LONGEST_JOIN_SECONDS, lane.rate):
            return cut_down(ends, length)
        return faded_into(ends, self._tone(track, start, length)[:length], lane.rate)

    def _tone(self, track: int, start: int, length: int) -> np.ndarray:
        """At least this long. Only one take is ever heard at a time, so they share it."""
        if track not in self._tones or len(self._tones[track]) < length:
            place = self._document.renderer_of(track).source_time(start)
            self._tones[track] = room_tone(parts_of(self._document.recording)[track], place, length * 9 // 8 + 1)
        return self._tones[track]

    def _name_on(self, track: int) -> str:
        document = self._document
        words = [word for word in document.source_words if word.track == track]
        nearest = words[index_nearest(words, document.source_time(self._start))]
        return document.speaker_of(nearest) if document.speakers else document.tracks[track].name
