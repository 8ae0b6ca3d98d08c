"""Timing a thing and its baseline in turn, so that a busy moment falls on both."""

import time
from collections.abc import Callable, Sequence
from statistics import median
from typing import NamedTuple

Work = Callable[[], object]
_REST_SECONDS = 0.2  # for the other side's threads to stop spinning


class Timed(NamedTuple):
    work: Work
    beforehand: Work = lambda: None


def seconds(work: Work) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def beside(ours: Sequence[float], baseline: Sequence[float]) -> dict[str, float]:
    figures = {"retake": median(ours), "baseline": median(baseline), "ratio": median(ours) / median(baseline)}
    return {name: round(value, 4) for name, value in figures.items()}


def compare(pairs: Sequence[tuple[Timed, Timed]]) -> dict[str, float]:
    """The last pair is run once more beforehand, to warm up."""

    def timed(side: Timed) -> float:
        side.beforehand()
        time.sleep(_REST_SECONDS)
        return seconds(side.work)

    times = [(timed(ours), timed(baseline)) for ours, baseline in (pairs[-1], *pairs)][1:]
    return beside([pair[0] for pair in times], [pair[1] for pair in times])
