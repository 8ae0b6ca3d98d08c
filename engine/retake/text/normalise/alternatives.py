"""The other ways in which people read a token aloud."""

import functools
import re

from retake.text.normalise import numbers


@functools.lru_cache(maxsize=65_536)
def other_readings(token: str, usual: tuple[str, ...]) -> tuple[tuple[str, ...], ...]:
    if not (found := re.fullmatch(r"\W*(\d+)\W*", token)):
        return ()
    readings = (tuple(re.findall(r"[^\s,-]+", say(found[1]))) for say in (numbers.number, numbers.digits))
    return tuple(reading for reading in dict.fromkeys(readings) if reading != usual)
