"""Telling a track's own speech from what leaks into it from the others."""

import weakref
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from retake.align.words import Word
from retake.audio.mix import at_rate, parts_of, read_padded
from retake.audio.recording import Recording
from retake.audio.stream import Reader
from retake.audio.time import to_samples
from retake.document.document import Document
from retake.document.words import indices_touching


@dataclass(frozen=True)
class Crosstalk:
    speech_hertz: tuple[int, int] = (150, 7500)  # in which powers are compared
    words_heard: int = 24  # of each track, that show how the others hear it
    frames_of_a_word: int = 3  # from its middle
    echo_frames: int = 2  # for which a leak lingers
    softest_share: float = 0.05  # of a speaker's usual power; a breath is under it
    clear: float = 3.0  # times the power that leaks and noise would explain
    least_likeness: float = 0.5  # the correlation of two tracks' levels, from which one hears the other
    soft_edge_frames: int = 1  # beside a track's own speech, that are not turned down
    leak_kept: float = 0.03  # in amplitude, where it is turned down


CROSSTALK = Crosstalk()
FRAME_SECONDS = 0.03
NEAR_WORDS = 12  # a word that is said under others stands no further than this from its sound


class Microphones(NamedTuple):
    """How the tracks hear each other. Powers are in the band of speech."""

    leaks: np.ndarray  # (from, to): the share of one track's power that shows in another
    thresholds: np.ndarray  # for each track, under which it holds no speech of its own
    beds: frozenset[int]  # tracks that hear nobody, such as music


_known: weakref.WeakKeyDictionary[Recording, tuple[Sequence[Word], Microphones]] = weakref.WeakKeyDictionary()


def _powers(tracks: Sequence[tuple[Reader, int]], rate: int, start: int, frames: int) -> np.ndarray:
    """(tracks, frames), from a sample of the clock that runs at `rate`."""
    low, high = (round(hertz * FRAME_SECONDS) for hertz in CROSSTALK.speech_hertz)
    found = []
    for read, own_rate in tracks:
        size, first = to_samples(FRAME_SECONDS, own_rate), at_rate(start, rate, own_rate)
        windows = read_padded(read, first, first + frames * size).reshape(frames, size, -1) * np.hanning(size)[:, None]
        found.append(np.sum(np.abs(np.fft.rfft(windows, axis=1)[:, low:high] / size) ** 2, axis=(1, 2)))
    return np.array(found) + 1e-20


def _listen(recording: Recording, words: Sequence[Word]) -> Microphones:
    tracks, rate = [(part.placed.read, part.placed.rate) for part in parts_of(recording)], recording.rate
    count, length = len(tracks), to_samples(CROSSTALK.frames_of_a_word * FRAME_SECONDS, rate)
    heard: dict[int, np.ndarray] = {}
    for track in range(count):
        own = [word for word in words if word.track == track and word.end > word.start]
        own = [word for word in own if not word.unsure and word.reach == (0, 0)] or own
        starts = [(word.start + word.end - length) // 2 for word in own[:: len(own) // CROSSTALK.words_heard + 1]]
        if starts:
            heard[track] = np.hstack([_powers(tracks, rate, start, CROSSTALK.frames_of_a_word) for start in starts])
    recording.release()
    leaks, usual, every = np.zeros((count, count)), np.zeros(count), np.hstack([np.zeros((count, 0)), *heard.values()])
    for track, powers in heard.items():
        loud = powers[:, powers[track] >= np.median(powers[track])]
        # The lower quartile, since the other may be speaking too.
        leaks[track], usual[track] = np.quantile(loud / loud[track], 0.25, axis=1) * 2, np.median(powers[track])
    np.fill_diagonal(leaks, 0)

    def hears(track: int, speaker: int) -> bool:
        own, other = (row - row.mean() for row in np.log(heard[speaker][[track, speaker]]))
        return bool(own @ other > CROSSTALK.least_likeness * np.sqrt((own @ own) * (other @ other)) + 1e-9)

    beds = frozenset(n for n in range(count) if n not in heard and not any(hears(n, speaker) for speaker in heard))
    noise = np.quantile(every, 0.05, axis=1) if heard else np.zeros(count)
    thresholds = np.maximum(CROSSTALK.softest_share * usual, np.minimum(CROSSTALK.clear * noise, usual / 2))
    return Microphones(leaks, np.where(usual, thresholds, np.inf), beds)


def microphones(document: Document) -> Microphones:
    words, found = _known.get(document.recording, ((), None))
    if found is None or words is not document.source_words:
        found = _listen(document.recording, document.source_words)
        _known[document.recording] = document.source_words, found
    return found


def indices_near(words: Sequence[Word], start: int, end: int) -> range:
    """Of all the words that may sound in a span."""
    inside = indices_touching(words, start, end)
    return range(max(inside.start - NEAR_WORDS, 0), min(inside.stop + NEAR_WORDS, len(words)))


def words_heard(document: Document, start: int, end: int) -> list[Word]:
    """Those that sound in a span of the output, wherever they stand in the row."""
    near = (document.words[at] for at in indices_near(document.words, start, end))
    return [word for word in near if word.heard[0] < end and start < word.heard[1]]


def without_leak(samples: np.ndarray, speaking: np.ndarray, track: int) -> np.ndarray:
    """A track's mono samples, turned down wherever only others are `speaking`, as `own_speech` gives that."""
    edge = CROSSTALK.soft_edge_frames
    near = np.convolve(speaking[track], np.ones(2 * edge + 1))[edge:-edge] > 0
    gains = np.where(speaking.any(axis=0) & ~near, CROSSTALK.leak_kept, 1)
    return samples * np.interp(np.linspace(-0.5, len(gains) - 0.5, len(samples)), np.arange(len(gains)), gains)


def own_speech(document: Document, start: int, end: int) -> np.ndarray:
    """(tracks, frames): whether each track's own speaker is heard in each frame of a span of the output."""
    leaks, thresholds, _ = microphones(document)
    tracks = [(own.read, own.rate) for own in map(document.renderer_of, range(len(document.tracks)))]
    size, echo = to_samples(FRAME_SECONDS, document.rate), CROSSTALK.echo_frames
    frames = max(round((end - start) / size), 1)
    powers = _powers(tracks, document.rate, start - echo * size, frames + echo + 1)
    lingering = np.max([powers[:, at : at + frames] for at in range(echo + 2)], axis=0)
    speaking: np.ndarray = powers[:, echo:-1] > np.maximum(CROSSTALK.clear * leaks.T @ lingering, thresholds[:, None])
    for word in words_heard(document, start, end) if document.routing.originals else ():
        if word.track in document.routing.originals:  # on a mixdown, one voice is no louder than the others
            speaking[word.track, slice(*(max(round((edge - start) / size), 0) for edge in word.heard))] = True
    return speaking
