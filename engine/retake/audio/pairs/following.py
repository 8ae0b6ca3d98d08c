"""Following the lag between two recorders through a recording, as their clocks drift or one loses samples.

Times are ticks of `lags.RATE`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from retake.audio.pairs.lags import FLIGHT, MATCHING, RATE, Match, Sound, in_frames, matches_near
from retake.progress import Progress, stage


@dataclass(frozen=True)
class Following:
    window: int = 4 * RATE  # of speech, for one match; drift blurs a longer one
    probes: int = 32  # windows that are spread over a recording; more are tried between those that disagree
    glances: int = 6  # the same, for tracks whose openings do not match
    reach: int = 2 * RATE  # from the lag before
    far: int = 30 * RATE  # the same, once that has failed twice
    faint: float = 9.0  # the prominence of a match that counts if another bears it out
    slack: int = 48  # by which tracks that drift may part before they are brought together
    echo: int = RATE  # the longest that a voice takes to come back from the far end of a call
    searched: int = 60 * RATE  # for the moment at which samples were lost
    frame: int = 128


_TUNED = Following()


class Step(NamedTuple):
    """Silence that one track needs, to stay in step with the other."""

    track: int  # 0 or 1
    at: int  # on that track
    length: int


class Course(NamedTuple):
    lag: int  # how much later the second track started
    steps: Sequence[Step] = ()


def _probe(first: Sound, second: Sound, middle: int, lag: int, reach: int) -> list[Match]:
    found = matches_near(first, second, middle - _TUNED.window // 2, middle + _TUNED.window // 2, lag, reach)
    return [match for match in found if match.prominence >= (_TUNED.faint if reach < _TUNED.far else MATCHING.clear)]


def _walk(first: Sound, second: Sound, places: Sequence[int], lag: int, far: bool, progress: Progress) -> list[Match]:
    found, failures = [], 0
    for done, place in enumerate(places):
        progress(done / len(places))
        matches = _probe(first, second, place, lag, _TUNED.reach)
        failures = 0 if matches else failures + 1
        if far and failures and failures & (failures - 1) == 0 and failures > 1:  # ever more seldom
            matches = _probe(first, second, place, lag, _TUNED.far)
        lag = next((match.lag for match in matches if match.prominence >= MATCHING.clear), lag)
        found += matches
    return found


def _borne_out(matches: Sequence[Match]) -> list[Match]:
    """In order, without those that are faint and alone, or that stray from a lag which then goes on."""
    matches, kept = sorted(set(matches), key=lambda match: match.at), list[Match]()
    for index, match in enumerate(matches):
        before, after = (
            [other.lag for other in others if abs(other.at - match.at) > _TUNED.frame * 2]
            for others in (matches[max(index - 3, 0) : index], matches[index + 1 : index + 4])
        )
        has_company = any(abs(lag - match.lag) <= FLIGHT for lag in before + after)
        strays = any(abs(a - b) <= FLIGHT for a in before for b in after)
        if has_company or (match.prominence >= MATCHING.clear and not strays):
            kept.append(match)
    return kept


def _between(first: Sound, second: Sound, earlier: Match, later: Match) -> Match | None:
    span = later.at - earlier.at
    for share in (1 / 2, 1 / 4, 3 / 4) if span > _TUNED.window else ():
        lag, reach = (earlier.lag + later.lag) // 2, abs(earlier.lag - later.lag) // 2 + FLIGHT
        for match in _probe(first, second, earlier.at + int(share * span), lag, reach + RATE // 2):
            if earlier.at + span / 8 < match.at < later.at - span / 8 and abs(match.lag - lag) <= reach:
                return match
    return None


def _flight(first: Sound, second: Sound, matches: Sequence[Match]) -> int:
    """How long a voice takes to reach the other track: half of what the lag changes by when the speaker does."""
    turns = [(a, b) for a, b in pairwise(matches) if {a.speaker, b.speaker} == {0, 1}]
    found = []
    for earlier, later in sorted(turns, key=lambda turn: turn[1].at - turn[0].at)[:5]:
        while (middle := _between(first, second, earlier, later)) and middle.speaker is not None:
            earlier, later = (middle, later) if middle.speaker == earlier.speaker else (earlier, middle)
        found.append((later.lag - earlier.lag) * (1 if later.speaker else -1) // 2)
    return sorted(found, key=abs)[(len(found) - 1) // 2] if found else 0


def _filled(first: Sound, second: Sound, earlier: Match, later: Match, flight: int) -> Iterator[Match]:
    """Those after `earlier`, up to `later`, with more wherever the lag changes."""
    if abs(_level(later, flight) - _level(earlier, flight)) > _TUNED.slack and (
        middle := _between(first, second, earlier, later)
    ):
        yield from _filled(first, second, earlier, middle, flight)
        yield from _filled(first, second, middle, later, flight)
    else:
        yield later


def _level(match: Match, flight: int) -> int:
    """Its lag, without the time that the voice took."""
    return match.lag + {0: flight, 1: -flight, None: 0}[match.speaker]


def _agreement(own: np.ndarray, other: np.ndarray) -> np.ndarray:
    """For each frame. `other` has `FLIGHT` more at each end, since each voice comes by its own path."""
    from scipy.signal import correlate

    fits = correlate(other, own, "valid", "fft")
    taps = np.where(np.abs(fits) > np.abs(fits).max() / 3, fits, 0) / (np.abs(fits).max() + 1e-20)
    return in_frames(own * correlate(other, taps, "valid", "fft"), _TUNED.frame)


def _moment(behind: Sound, other: Sound, start: int, stop: int, lags: tuple[int, int]) -> int:
    """Where, on the track that is behind, the one lag gives way to the other. Drift is made up where it is quiet."""
    start = max(start, stop - _TUNED.searched)
    stop = max(stop, start + 2 * _TUNED.frame)
    if abs(lags[0] - lags[1]) <= FLIGHT:
        both = in_frames(behind.read(start, stop) ** 2 + other.read(start - lags[0], stop - lags[0]) ** 2, _TUNED.frame)
        return start + int(np.convolve(both, np.ones(3))[1:-1].argmin()) * _TUNED.frame + _TUNED.frame // 2
    margin = _TUNED.window // 2
    own = behind.stretch(start - margin, stop + margin).whole
    before, after = (
        _agreement(own, other.stretch(start - margin - lag - FLIGHT, stop + margin - lag + FLIGHT).whole)
        for lag in lags
    )
    return start - margin + (int(np.cumsum(before - after).argmax()) + 1) * _TUNED.frame


def _steps(first: Sound, second: Sound, matches: Sequence[Match], flight: int) -> Iterator[Step]:
    lags = [_level(match, flight) for match in matches]
    changes = np.diff(lags)
    lag, drift = lags[0], np.sign(changes[np.abs(changes) <= FLIGHT].sum())
    for (earlier, later), new in zip(pairwise(matches), lags[1:], strict=True):
        # A small change against the drift is someone who has moved, or a third voice in the room.
        if abs(new - lag) > FLIGHT or (new - lag) * drift > _TUNED.slack:
            if new > lag:
                yield Step(1, _moment(second, first, earlier.at - lag, later.at - new, (-lag, -new)), new - lag)
            else:
                yield Step(0, _moment(first, second, earlier.at, later.at, (lag, new)), lag - new)
            lag = new


def _is_echo(matches: Sequence[Match]) -> bool:
    """Whether each voice reaches the other track late, as it would over a call between tracks that start together."""
    delays = [0 if match.speaker is None else match.lag * (1 if match.speaker else -1) for match in matches]
    return bool(np.mean([FLIGHT < delay <= _TUNED.echo for delay in delays]) > 0.75)


def follow(first: Sound, second: Sound, anchor: Match, progress: Progress) -> Course | None:
    """From the best match of their openings. None if they share no sound that tells when each started."""
    is_clear = anchor.prominence >= MATCHING.clear
    at, lag = anchor[:2] if is_clear else (0, 0)
    start, stop = max(lag, 0), min(first.length, second.length + lag + _TUNED.far)
    count = min(_TUNED.probes if is_clear else _TUNED.glances, 2 * (stop - start) // _TUNED.window + 1)
    edge = min(_TUNED.window // 4, (stop - start) // 2)
    places = np.linspace(start + edge, stop - edge, max(count, 1)).astype(int)
    onwards = _walk(first, second, places[places >= at].tolist(), lag, is_clear, stage(progress, 0, 0.8))
    back = _walk(first, second, places[places < at][::-1].tolist(), lag, is_clear, stage(progress, 0.8, 1))
    matches = _borne_out(onwards + back)
    if not is_clear and sum(match.prominence >= MATCHING.clear for match in matches) < 2:
        return None
    if not matches:
        return Course(lag)
    if _is_echo(matches):
        return None
    flight = _flight(first, second, matches)
    lags = [_level(match, flight) for match in matches]
    if flight > FLIGHT and np.ptp(lags) < flight:  # a call with an echo both ways, whose delay says nothing of clocks
        return Course(int(np.median(lags)))
    flight *= abs(flight) <= FLIGHT
    lags = [_level(match, flight) for match in matches]
    if np.ptp(lags) <= FLIGHT:
        return Course(int(np.median(lags)))
    filled = [matches[0], *(it for pair in pairwise(matches) for it in _filled(first, second, *pair, flight))]
    return Course(lags[0], list(_steps(first, second, filled, flight)))
