"""What it costs, in nats, to depart from the text.

Speech that is not in the text scores a little less, at each frame, than a right word is expected to. It comes in two
kinds. A slip is cheap to start. A passage is cheap to go on with, so no word gains by breaking into it.
"""

from typing import NamedTuple


class Costs(NamedTuple):
    pause: float = 10
    slip: float = 20
    slip_frame: float = 2.1
    passage: float = 70
    passage_frame: float = 1.6
    likely_pause: float = 5  # less, for any of those where a pause is likely
    unlikely_pause: float = 15  # more
    skip: float = 35  # leaving words out
    skipped_phone: float = 5
    skipped_repeat: float = 12  # in place of those two, for one copy of a passage that the text has twice
    repeated_phone: float = 1
    untimely_frame: float = 0.3  # starting outside the frames that were expected
    untimely: float = 50  # at most: too little to lose a word over

    def of_skipping(self, phones: int, optional: bool, repeat: int) -> float:
        """What a word adds to `skip`. An optional one is as likely to be absent."""
        if optional:
            return -self.skip
        return (
            (self.skipped_repeat - self.skip) / repeat + self.repeated_phone * phones
            if repeat
            else self.skipped_phone * phones
        )
