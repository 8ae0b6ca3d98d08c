"""How much later the same sound comes on one track than on another. Times are ticks of `RATE`."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from retake.audio.mix import read_at_rate
from retake.audio.pairs.levels import loud_level, survey
from retake.audio.recording import Recording
from retake.audio.signal import mix_down
from retake.audio.spectra import overlap_add, spectra
from retake.audio.stream import blocks_of


@dataclass(frozen=True)
class Matching:
    clear: float = 15.0  # a prominence; strangers reach about 7, and two parts of one call 13
    most_blocks: int = 2  # of the opening, with the most speech, that are searched for
    lowest_bin: int = 16  # rumble and a constant offset are not speech
    loud_share: float = 0.1  # of the loudest harmonics, from which a bin is speech
    main_decibels: float = 4.5  # a voice that is no further under a track's own level than this is no leak on it


MATCHING = Matching()
RATE = 4000
FLIGHT = 120  # sound crosses a room in this time
_OPENING = 480 * RATE  # from the start of each, in which they are first compared
_BLOCK = 30 * RATE  # two recorders drift apart by about a millisecond in this time
_WINDOW = 512
_NEAR = 2 * RATE
_FRAME = 256


class Stretch(NamedTuple):
    """With only its phases left, a faint leak counts as much as a track's own speaker."""

    plain: np.ndarray
    whole: np.ndarray
    loud: np.ndarray  # only its speech, since two tracks of a call may have the same comfort noise


class Sound:
    """A track, as it is compared."""

    def __init__(self, recording: Recording) -> None:
        self.recording, self.length = recording, recording.length * RATE // recording.rate + 1

    def read(self, start: int, stop: int) -> np.ndarray:
        def mono(first: int, last: int) -> np.ndarray:
            self.recording.release()
            return mix_down(self.recording.read(first, last))[:, None]

        blocks = blocks_of(partial(read_at_rate, mono, self.recording.rate, RATE), start, stop, _BLOCK)
        return np.concatenate(list(blocks))[:, 0]

    def stretch(self, start: int, stop: int) -> Stretch:
        found = spectra(plain := self.read(start, stop), _WINDOW)
        found[:, : MATCHING.lowest_bin] = 0
        sizes = np.abs(found)
        phases, loud = found / (sizes + 1e-9), sizes > MATCHING.loud_share * np.quantile(sizes, 0.99)
        whole, speech = overlap_add(np.stack([phases, phases * loud], axis=1), stop - start).T.astype(np.float32)
        return Stretch(plain.astype(np.float32), whole, speech)

    @cached_property
    def opening(self) -> Stretch:
        return self.stretch(0, min(self.length, _OPENING))

    @cached_property
    def level(self) -> float:
        """The power of its loud speech, in the measure of `read`."""
        frames = survey(self.recording, self.length / RATE)[1]
        return float(np.sqrt(loud_level(frames)).sum() ** 2)


class Match(NamedTuple):
    at: int  # on the first track
    lag: int  # how much earlier that sound is on the second
    prominence: float  # over the lags near it
    speaker: int | None = None  # the track whose own voice it is, as 0 or 1; None if it is as loud on both


def opening_match(hearing: Sound, speaking: Sound) -> Match:
    """Where one track hears the other's speech most clearly in their first minutes, at whatever lag."""
    heard, loud, near = hearing.opening.whole, speaking.opening.loud, np.arange(-_NEAR, _NEAR)
    size = 1 << (len(heard) + _BLOCK).bit_length()
    whole, found = np.fft.rfft(heard, size), [Match(0, 0, 0.0)]
    spoken = {at: np.count_nonzero(loud[at : at + _BLOCK]) for at in range(0, len(loud), _BLOCK)}
    for at in sorted((at for at in spoken if spoken[at] > RATE), key=spoken.__getitem__)[-MATCHING.most_blocks :]:
        fits = np.abs(np.fft.irfft(whole * np.fft.rfft(loud[at : at + _BLOCK], size).conj()))
        peak = int(fits.argmax())
        usual = max(np.sqrt(np.mean(fits.take(near + peak, mode="wrap") ** 2)), fits.mean()) + 1e-9
        lag = peak if peak < len(heard) else peak - size
        found.append(Match(lag, lag - at, float(fits[peak] / usual)))
    return max(found, key=lambda match: match.prominence)


def in_frames(values: np.ndarray, size: int = _FRAME) -> np.ndarray:
    return np.asarray(values[: len(values) // size * size].reshape(-1, size).sum(axis=1))


def matches_near(first: Sound, second: Sound, start: int, stop: int, lag: int, reach: int) -> list[Match]:
    """For the speech of each in a span of the first track, its best match within `reach` of `lag`."""
    from scipy.signal import correlate

    sounds, size, found = (first, second), stop - start, []
    both = [sound.stretch(start - by - reach, stop - by + reach) for sound, by in zip(sounds, (0, lag), strict=True)]
    for own, other in ((0, 1), (1, 0)):
        said = slice(reach, reach + size)
        fits = correlate(both[other].whole, both[own].loud[said], "valid", "fft")
        peak = int(np.abs(fits).argmax())
        if not fits[peak]:
            continue
        heard = slice(peak, peak + size)
        # Against all that is not silence, as beyond the end of a file.
        usual = np.sqrt(np.mean(fits[np.abs(fits) > 1e-4 * abs(fits[peak])] ** 2))
        agreement = in_frames(both[other].whole[heard] * both[own].loud[said]) * np.sign(fits[peak])
        frames = np.flatnonzero(agreement >= agreement.max() / 2)
        here, there = (
            in_frames(both[n].plain[span] ** 2) / sounds[n].level for n, span in ((own, said), (other, heard))
        )
        lead = 10 * np.log10(np.median(here[frames] / (there[frames] + 1e-20)) + 1e-20)
        late, at = peak - reach, start + int(frames[len(frames) // 2]) * _FRAME
        speaker = None if abs(lead) < MATCHING.main_decibels else own if lead > 0 else other
        found.append(Match(at + late * own, lag + (late if own else -late), float(abs(fits[peak]) / usual), speaker))
    return found
