"""The one thing that the maker of takes knows of backgrounds: take them away, make the take, and put them back."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from retake.audio.time import to_samples
from retake.document.document import Document
from retake.document.patch import Take
from retake.document.words import indices_centred
from retake.takes.background.beat import Beat, beat_at, with_pause_in_time
from retake.takes.background.carrying import with_bed
from retake.takes.background.dereverberation import RoomFilter
from retake.takes.background.detection import surroundings
from retake.takes.background.reverberation import ROOMS, room_at, with_reverberation
from retake.takes.background.separation import HEARD_SECONDS, speech_near, speech_of
from retake.takes.context.cache import ContextCache
from retake.takes.context.phrases import Phrases


@dataclass(frozen=True)
class Staging:
    reach_seconds: float = 0.18  # past its words, that a take may change; in a room they may be 0.15 s out
    left_of_bed_seconds: float = 2.5  # on each side, in which separation's faint remains are heard
    stretches: tuple[float, float] = (0.92, 1.25)  # the least and most that new words may be given, to keep a beat


STAGING = Staging()


@lru_cache(4)
def _separated(cache: ContextCache, room: RoomFilter | None, echoes: float = 0) -> ContextCache:
    phrases, room = cache.phrases, room.leaving(echoes) if room and echoes else room
    speech = Phrases(speech_of(phrases.recording, room), phrases.words, phrases.gaps, phrases.diarised)
    return ContextCache(speech) if room else ContextCache(speech, STAGING.left_of_bed_seconds)


def cache_at(cache: ContextCache, sample: int, dry: bool = False) -> ContextCache:
    """What an edit at this sample of the source learns from: the speech with no bed, and some of its room or none."""
    phrases = cache.phrases
    if surroundings(phrases.recording, sample).has_bed:
        speech, reach = _separated(cache, None), to_samples(HEARD_SECONDS, phrases.recording.rate)
        speech.phrases.recording.read(sample - reach, sample + reach)  # in one read, its blocks are made side by side
        return speech
    room = room_at(phrases.recording, phrases.words, sample)
    return _separated(cache, room, 0 if dry else ROOMS.imitated_echoes) if room else cache


@dataclass(frozen=True)
class Scene:
    """The place of an edit. With no bed and no reverberation, it changes nothing."""

    document: Document
    speech: Document  # to make takes for; it is `document` itself where the speech is alone and dry
    room: RoomFilter | None
    start: int  # of the words that give way
    end: int

    @classmethod
    def of(cls, document: Document, start: int, end: int, voice: int | None = None) -> "Scene":
        """`voice` is a sample of the source at which the edit's speaker is heard, if it may not be at `start`."""
        recording, edges = document.recording, [document.source_time(edge) for edge in (start, end)]
        if any(surroundings(recording, edge).has_bed for edge in edges):  # it covers the room's ringing
            return cls(document, speech_near(document, start, end, None), None, start, end)
        room = room_at(recording, document.source_words, edges[0] if voice is None else voice)
        return cls(document, speech_near(document, start, end, room) if room else document, room, start, end)

    @cached_property
    def _beat(self) -> Beat | None:
        has_bed = self.speech is not self.document and not self.room
        return beat_at(self.document, self.speech, self.start) if has_bed else None

    def _limits(self, take: Take) -> tuple[int, int]:
        """How far a take may grow. It stops short of other edits, which would otherwise become part of it."""
        document, reach = self.document, to_samples(STAGING.reach_seconds, self.document.rate)
        near = document.patch_spans[document.patch_from(self.start - reach) : document.patch_from(self.end + reach) + 1]
        first = max([self.start - reach, 0, *(end for _, end in near if end <= take.start)])
        last = min([self.end + reach, document.length, *(start for start, _ in near if start >= take.end)])
        return min(first, take.start), max(last, take.end)

    def _in_time(self, take: Take) -> Take:
        replaced = indices_centred(self.document.words, self.start, self.end)
        return with_pause_in_time(self.speech, replaced, take, self._beat, self._limits(take)) if self._beat else take

    def stretch_for_beat(self, take: Take) -> float:
        """How much longer the take's words should be to keep the music in time, if no pause can see to that."""
        if not self._beat or self._in_time(take) is not take:
            return 1.0
        length = max(take.words[-1].end - take.words[0].start, 1)
        least, most = (round(length * (share - 1)) for share in STAGING.stretches)
        return 1 + self._beat.correction(take.growth, least, most) / length

    def restored(self, take: Take) -> Take:
        """The take for `document`, from one that was made for `speech`."""
        if self.room:
            return with_reverberation(self.document, self.speech, self.room, take, self._limits(take)[1])
        if self.speech is not self.document:
            take = self._in_time(take)
            return with_bed(self.document, self.speech, take, self._limits(take))
        return take
