"""Bringing files into step, where their microphones hear each other. Samples are moved, and never changed or lost."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, groupby

from retake.audio.mix import at_rate, laid_out, mix
from retake.audio.pairs.following import follow
from retake.audio.pairs.lags import FLIGHT, MATCHING, RATE, Match, Sound, opening_match
from retake.audio.recording import Recording
from retake.audio.regions import Region, Regions, with_space
from retake.progress import Progress, stage, unwatched


@dataclass(frozen=True)
class Placing:
    """Where a file goes, in ticks of `RATE`."""

    start: int = 0
    spaces: tuple[tuple[int, int], ...] = ()  # where each silence is opened in turn, counted from `start`, and how long

    def spaced(self, at: int, length: int) -> "Placing":
        if at <= self.start:
            return Placing(self.start + length, self.spaces)
        return Placing(self.start, (*self.spaces, (at - self.start, length)))

    def regions(self, source: Recording, origin: int) -> Regions:
        """On a track that begins at the tick `origin`."""
        regions: Regions = (Region(0, 0, source.length),)
        for at, length in self.spaces:
            regions = with_space(regions, at_rate(at, RATE, source.rate), at_rate(length, RATE, source.rate))
        return tuple(region.moved(at_rate(self.start - origin, RATE, source.rate)) for region in regions)


def _anchor(first: Sound, second: Sound) -> Match:
    forth, back = opening_match(first, second), opening_match(second, first)
    return forth if forth.prominence >= back.prominence else Match(back.at - back.lag, -back.lag, back.prominence)


def _join(
    known: int, new: int, sounds: Sequence[Sound], group: dict[int, Placing], anchor: Match, progress: Progress
) -> None:
    """Adds `new` to the `group` of `known`, if it can be followed. Where the group is behind, all of it waits."""
    source, own = sounds[known].recording, group[known]
    placed = Sound(laid_out([(source, own.regions(source, own.start))])) if own.spaces else sounds[known]
    waited = sum(length for at, length in own.spaces if at < anchor.at)
    anchor = anchor._replace(at=anchor.at + waited, lag=anchor.lag + waited)
    if not (course := follow(placed, sounds[new], anchor, progress)):
        return
    start = own.start + course.lag
    placing = Placing(start if abs(start) > FLIGHT else 0)
    for track, at, length in sorted(course.steps, key=lambda step: -step.at):  # so that none moves those still to come
        if track:
            placing = placing.spaced(placing.start + at, length)
        else:
            group |= {number: each.spaced(own.start + at, length) for number, each in group.items()}
    group[new] = placing


def find_placings(recordings: Sequence[Recording], progress: Progress = unwatched) -> list[Placing]:
    """The earliest of those that share sound starts at zero, as does one that shares none."""
    sounds, anchors = list(map(Sound, recordings)), {}
    pairs, placings = list(combinations(range(len(sounds)), 2)), dict[int, Placing]()
    for done, (a, b) in enumerate(pairs):
        progress(done / len(pairs) / 2)
        anchors[a, b] = match = _anchor(sounds[a], sounds[b])
        anchors[b, a] = Match(match.at - match.lag, -match.lag, match.prominence)
    while len(placings) < len(sounds):
        group = {min(set(range(len(sounds))) - set(placings)): Placing()}
        while untried := [(a, b) for a, b in anchors if a in group and b not in group and b not in placings]:
            pair, done = max(untried, key=lambda pair: anchors[pair].prominence), len(placings) + len(group)
            watch = stage(progress, 0.5 + done / len(sounds) / 2, 0.5 + (done + 1) / len(sounds) / 2)
            _join(*pair, sounds, group, anchors.pop(pair), watch)
        earliest = min(each.start for each in group.values())
        placings |= {number: Placing(each.start - earliest, each.spaces) for number, each in group.items()}
    return [placings[number] for number in range(len(sounds))]


def find_offsets(recordings: Sequence[Recording]) -> list[int]:
    """How late each started, in samples of the first, by its best match with that one in their first minutes."""
    first, *others = map(Sound, recordings)
    matches = (_anchor(first, other) for other in others)
    clear = ((n, match.lag) for n, match in enumerate(matches, 1) if match.prominence >= MATCHING.clear)
    lags = {0: 0} | {n: lag * (abs(lag) > FLIGHT) for n, lag in clear}
    earliest = min(lags.values())
    return [at_rate(lags.get(n, earliest) - earliest, RATE, recordings[0].rate) for n in range(len(recordings))]


def lined_up(recordings: Sequence[Recording], progress: Progress = unwatched) -> Recording:
    """Their mix. The tracks of one file share its clock, and go together."""
    together, files = mix(recordings), [list(own) for _, own in groupby(recordings, lambda each: each.digest)]
    if len(files) == 1:
        return together
    placings = zip(files, find_placings(list(map(mix, files)), progress), strict=True)
    return laid_out([(source, placing.regions(source, 0)) for file, placing in placings for source in file])
