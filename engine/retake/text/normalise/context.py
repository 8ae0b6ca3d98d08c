"""Tokens whose words depend on their neighbours: "$3 million", "March 3", "St. Paul", "5 km"."""

import functools
import re
from collections.abc import Callable

from retake.text.normalise import numbers
from retake.text.normalise.forms import CURRENCY, MONTHS, NUMBER, UNITS, measure

_MAGNITUDE = r"(?i:thousand|million|billion|trillion)"
_SHORT_MONTHS = {month[:3]: month for month in MONTHS} | {"sept": "september"}
_MONTH = "|".join(month.title() for month in (*MONTHS, *_SHORT_MONTHS))
_DAY = r"(?:[12]\d|3[01]|0?[1-9])"
_NAME = r"[A-Z][a-z]+"
_ROMAN = {"II": "2", "III": "3", "IV": "4", "VI": "6", "VII": "7", "VIII": "8", "IX": "9", "XIV": "14", "XVI": "16"}
_COUNTED = r"(?i:war|part|chapter|act|volume|book|phase|type|episode)"

# The token before, the token, the token after; and the token's words, as a function of the three patterns' groups.
_RULES: list[tuple[str, str, str, Callable[..., str]]] = [
    (".*", rf"{CURRENCY}({NUMBER})", _MAGNITUDE, numbers.number),
    (rf"({CURRENCY}){NUMBER}", f"({_MAGNITUDE})", ".*", lambda sign, size: f"{size} {numbers.CURRENCIES[sign][1]}"),
    (f"({NUMBER})", f"((?ai:{'|'.join(UNITS)}))", ".*", measure),
    (".*", r"(\d\d?):00", r"(?i:[ap]\.?m|o'clock)", numbers.number),
    (r"\d\d?(?::\d\d)?", r"(?i:([ap])m)", ".*", lambda half: f"{half}.m."),
    (".*", rf"({'|'.join(_SHORT_MONTHS).title()})\.?", r"\d+\w*", lambda month: _SHORT_MONTHS[month.lower()]),
    (rf"(?:{_MONTH})\.?", f"({_DAY})", ".*", numbers.ordinal),
    (".*", r"[Nn]o\.|#", r"\d+", lambda: "number"),
    (r"[^A-Z\d].*|.*[.,!?]|(?:In|At|The|To|From|On)?", r"St\.?", f"{_NAME}.*", lambda: "saint"),
    (rf"{_NAME}|\d+\w\w", r"St\.?", ".*", lambda: "street"),
    (_NAME, r"Dr\.?", "(?:[^A-Z].*)?", lambda: "drive"),
    (rf"{_NAME}|\d+\w\w", r"(Ave|Rd)\.?", ".*", {"Ave": "avenue", "Rd": "road"}.__getitem__),
    (_COUNTED, f"({'|'.join(_ROMAN)})", ".*", lambda numeral: numbers.number(_ROMAN[numeral])),
    (_NAME, f"({'|'.join(_ROMAN)})", ".*", lambda numeral: f"the {numbers.ordinal(_ROMAN[numeral])}"),
    (r"(?i:plan|grade|vitamin|type|class|series|option|exhibit|an)", "A", ".*", lambda: "a."),
]
_OPENING, _CLOSING = r"[(\"'“‘]*", r"[.,;:!?…)\"'”’]*"
# Left to `re` to compile on first use, so that the window starts sooner.
_PATTERNS = [
    (f"{_OPENING}(?:{before})", f"{_OPENING}(?:{token}){_CLOSING}", f"(?:{after}){_CLOSING}", say)
    for before, token, after, say in _RULES
]


@functools.lru_cache(maxsize=65_536)
def _may_depend(token: str) -> bool:
    return any(re.fullmatch(pattern, token) for _, pattern, _, _ in _PATTERNS)


def words_in_context(before: str, token: str, after: str) -> tuple[str, ...] | None:
    """None if the neighbours make no difference."""
    if not _may_depend(token):
        return None
    for *patterns, say in _PATTERNS:
        matches = [re.fullmatch(pattern, text) for pattern, text in zip(patterns, (before, token, after), strict=True)]
        if all(matches):
            said = say(*(group for found in matches if found for group in found.groups()))
            return tuple(re.findall(r"[^\s,-]+", said.lower()))
    return None
