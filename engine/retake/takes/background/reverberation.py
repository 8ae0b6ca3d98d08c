"""A room's reverberation: whose filter takes it off an edit's place, and giving it back to the take."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby
from weakref import WeakKeyDictionary

import numpy as np
from scipy.signal import fftconvolve

from retake.align.words import Word
from retake.audio.joins import ramp
from retake.audio.recording import Recording
from retake.audio.time import to_samples
from retake.document.document import Document
from retake.document.patch import GENERATED, Take
from retake.document.words import index_nearest, words_touching
from retake.takes.background.dereverberation import RoomFilter
from retake.takes.background.detection import surroundings
from retake.takes.splice import bias_around


@dataclass(frozen=True)
class Reverberation:
    passage_seconds: int = 120  # that share a filter; people move in their chairs
    turn_seconds: int = 8  # at most, of a part of a turn
    learnt_seconds: tuple[int, int] = (4, 20)  # of speech: the least that tells a room, and the most heard
    ringing_seconds: float = 0.3  # heard after a word
    imitated_echoes: float = 0.5  # left in the speech that a model imitates; drier, it sounds less like the recording
    generated_echoes: float = 0.35  # in amplitude; the model imitates what is left, and more blurs words
    edge_seconds: float = 0.016  # over which the take fades from the real room


ROOMS = Reverberation()
_KEPT_FILTERS = 16

_filters: WeakKeyDictionary[Recording, dict[tuple[int, int], RoomFilter]] = WeakKeyDictionary()


def _turns(words: Sequence[Word], speaker: int, rate: int) -> Iterator[tuple[int, int]]:
    """The speaker's, in parts, each with the ringing that follows it."""
    longest, ringing = ROOMS.turn_seconds * rate, to_samples(ROOMS.ringing_seconds, rate)
    runs = [list(run) for _, run in groupby(words, lambda word: (word.speaker, word.start // longest))]
    for run, following in zip(runs, [*runs[1:], None], strict=False):
        end = min(run[-1].end + ringing, following[0].start) if following else run[-1].end
        if run[0].speaker == speaker and run[0].start < end:
            yield run[0].start, end


def room_at(recording: Recording, words: Sequence[Word], sample: int) -> RoomFilter | None:
    """For whoever speaks at this sample. None if the place is dry, or they say too little near it."""
    if not (words and surroundings(recording, sample).rings):
        return None
    rate, known = recording.rate, _filters.setdefault(recording, {})
    passage, speaker = ROOMS.passage_seconds * rate, words[index_nearest(words, sample)].speaker
    if (key := (speaker, sample // passage)) not in known:
        middle = min(sample // passage * passage + passage // 2, recording.length)
        near = words_touching(words, middle - 2 * passage, middle + 2 * passage)
        turns = sorted(_turns(near, speaker, rate), key=lambda turn: abs(turn[0] - middle))
        totals = [0, *accumulate((end - start) / rate for start, end in turns)]
        if totals[-1] < ROOMS.learnt_seconds[0]:
            return None
        spans = [turn for turn, before in zip(turns, totals, strict=False) if before < ROOMS.learnt_seconds[1]]
        known[key] = RoomFilter.learn(recording.read, spans, rate)
        for old in list(known)[:-_KEPT_FILTERS]:
            del known[old]
    return known[key]


def with_reverberation(document: Document, dry: Document, room: RoomFilter, take: Take, latest: int) -> Take:
    """For a take that was made in the `dry` document. It goes on until `latest`, by when the old ringing is faint."""
    before, after = dry.read(take.start - len(room.echoes), take.start), dry.read(take.end, latest)
    bias, share = bias_around(dry, take.start), ROOMS.generated_echoes if take.method == GENERATED else 1
    ringing = np.concatenate([before - bias, share * (take.samples - bias), after - bias])
    samples = np.concatenate([take.samples, after])
    samples += fftconvolve(ringing, room.echoes, axes=0)[len(before) : len(ringing)]
    opening = min(to_samples(ROOMS.edge_seconds, document.rate), len(samples) // 2, latest - take.start)
    closing = max(len(after) // 2, opening)
    samples[:opening] += (1 - ramp(opening)) * (document.read(take.start, take.start + opening) - samples[:opening])
    ending = samples[len(samples) - closing :]
    ending += ramp(closing) * (document.read(latest - closing, latest) - ending)
    return replace(take, end=latest, stems=(samples,), margins=(take.margins[0], take.margins[1] + len(after)))
