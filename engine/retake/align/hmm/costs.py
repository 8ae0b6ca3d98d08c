"""What it costs, in nats, to depart from the text.

Speech that is not in the text scores, at each frame, what the best phone does, less a cost for being free to choose.
It comes in two kinds. A slip is cheap to start. A passage is cheap to go on with, so no word gains by breaking into it.
"""

from typing import NamedTuple


class Costs(NamedTuple):
    parting: float  # not running one word into the next
    pause: float
    slip: float
    slip_frame: float
    passage: float
    passage_frame: float
    skip: float  # leaving words out
    skipped_word: float


def costs_for(muffling: float) -> Costs:
    """`muffling` is 1 for clear speech. The less that can be heard, the more the text is trusted."""
    trust = muffling**3
    return Costs(
        parting=18,
        pause=6,
        slip=14 * trust,
        slip_frame=3.5 * muffling,
        passage=100 * trust,
        passage_frame=2.3 * muffling**2,
        skip=35 * trust,
        skipped_word=15 * trust,
    )
