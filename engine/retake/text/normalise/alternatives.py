"""The other ways in which people read a token aloud."""

import functools
import re
from collections.abc import Iterator

from retake.text.normalise import numbers
from retake.text.normalise.forms import plain, spoken_words, words_of
from retake.text.normalise.letters import initials
from retake.text.phonetics.lexicon import listed_pronunciations

_MOST = 10
_UNITS = "dollars?|pounds?|euros?"
# In a token that is not all letters, each pattern's words may have been said as its replacement's.
_SWAPS = [
    (rf"\b(?:{_UNITS}) (.+) (?:cents?|pence)\b", r"\1"),
    (rf"\b({_UNITS}) (.+ (?:cents?|pence))\b", r"\1 and \2"),
    (r"\bper\b", "a"),
    (r"\b(dollar|pound|euro)s\b", r"\1"),
    (r"\bdollars\b", "bucks"),
    (r"^one (hundred|thousand|million|billion|half|third|quarter|dollar)", r"a \1"),
    (rf" (?:(?:{_UNITS})$|o'clock|slash|to\b)", ""),
    (r"^(.+) to (.+) (dollars|pounds|euros|percent)$", r"\1 \3 to \2 \3"),
    (r" to ", " through "),
    (r"\bzero\b", "oh"),
    (r"\boh\b", "zero"),
    (r"^zero point", "point"),
    (r"\bpoint\b", "dot"),
    (r"\bminus\b", "negative"),
    (r"\bquarter", "fourth"),
    (r"^the | of$", ""),
    (r" k$", " thousand"),
    (r" thousand dollars$", " k"),
    (r" thousand dollars$", " grand"),
    (r" x$", " times"),
    (r" slash ", " or "),
    (r"^w\.w\.w\. dot ", ""),
    (r"^/(\w+)_ah0/", r"/\1/"),
    (r"^/th/", "/dh/"),
]


def _ways(typed: str) -> list[str]:
    """To say a whole number."""
    bare = typed.replace(",", "")
    full = numbers.number(bare)
    ways = [
        full,
        numbers.number(bare, may_be_year=True),
        numbers.in_pairs(bare),
        re.sub(r"(hundred|thousand) (?!.*(?:hundred|thousand))", r"\1 and ", full),
    ]
    if len(bare) > 2 and bare == typed:
        ways += [numbers.digits(bare), numbers.digits(bare).replace("zero", "oh")]
    return [" ".join(words_of(way)) for way in ways]


def _others(token: str, usual: str) -> Iterator[str]:
    yield " ".join(spoken_words(token))  # as it is said alone
    core = token.strip("\"'“”().,;:!?…")
    if core.isalpha() and core.isupper() and core.isascii() and len(core) > 1:
        yield initials(core)
    if re.fullmatch(numbers.ROMAN, core) and usual != core.lower():
        yield from (numbers.number(numbers.roman(core)), f"the {numbers.ordinal(numbers.roman(core))}")
    if core.isalpha():
        yield from [core.lower()] * bool(listed_pronunciations(core.lower()))
        return
    runs = re.findall(r"\d{1,3}(?:,\d{3})+|\d+", core)
    for ways in map(_ways, runs[:3]):
        if said := next((way for way in sorted(ways, key=len, reverse=True) if f" {way} " in f" {usual} "), None):
            yield from (f" {usual} ".replace(f" {said} ", f" {way} ", 1) for way in ways)
    if re.fullmatch(r"\d+(?:[:/-]\d+)+", core):
        yield " ".join(
            f"oh {numbers.number(run[1])}" if re.fullmatch(r"0\d", run) else numbers.in_pairs(run) for run in runs
        )
    if re.fullmatch(r"\d\d?/\d\d?", core):
        yield from (
            numbers.fraction(*runs, mixed=True).removeprefix("and "),
            " out of ".join(map(numbers.number, runs)),
        )
    for pattern, replacement in _SWAPS:
        yield re.sub(pattern, replacement, usual)


@functools.lru_cache(maxsize=65_536)
def other_readings(token: str, usual: tuple[str, ...]) -> tuple[tuple[str, ...], ...]:
    """Besides the `usual` one, which its sentence gives it. A respelt token has none."""
    if "{" in token or "[" in token or (token.rstrip(".,?!"),) == usual:
        return ()
    readings = dict.fromkeys(map(words_of, _others(plain(token), " ".join(usual))))
    return tuple(reading for reading in readings if reading and reading != usual)[:_MOST]
