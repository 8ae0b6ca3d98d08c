"""Tokens whose words depend on their neighbours: "$3 million", "March 3", "St. Paul", "5 km"."""

import functools
import re
from collections.abc import Callable

from retake.text.normalise import dates, numbers
from retake.text.normalise.amounts import CURRENCIES, CURRENCY, RATE, UNIT, attributive, measure, rate
from retake.text.normalise.dates import DAY, MONTH, MONTH_NAME, SHORT_DAYS, SHORT_MONTHS
from retake.text.normalise.forms import spoken_words, words_of
from retake.text.normalise.numbers import NUMBER, ROMAN, digits, number, ordinal, roman
from retake.text.normalise.signs import BEFORE_NAMES, BEFORE_NUMBERS, COUNTING

_ANY = r"\S*"
_MAGNITUDE = r"(?i:thousand|million|billion|trillion)"
_SPAN = rf"({NUMBER})(?:[-–]{CURRENCY}?({NUMBER}))?"
_NAME = r"[A-Z][a-z]+"
_DETERMINER = r"(?i:an?|the|this|that|my|your|our|his|her|their|every|each)"
_SMALL_WORD = (
    r"(?:an?|the|and|or|but|so|if|as|is|was|has|had|are|were|will|would|can|of|in|on|at|to|for|from|by|with|per"
    r"|that|this|his|its|us|you|he|she|it|we|they|when|which|because|does|back|each|more|less|ago|away)\b"
)
_NOUN = rf"(?!{_SMALL_WORD})[a-z]\S*"
_COUNTED = (
    r"War|Part|Chapter|Act|Scene|Volume|Book|Phase|Type|Episode|Bowl|Title|Section|Article|Stage|Level|Class|Division"
    r"|Mark|Vatican|Fantasy|Auto|Rocky|Saturn|OS"
)
_RULERS = (
    r"Henry|Edward|George|Charles|James|William|Richard|Elizabeth|Mary|Louis|Philip|Napoleon|Frederick|Wilhelm|Peter"
    r"|Catherine|Ivan|Nicholas|Alexander|Leo|Pius|Benedict|Paul|John|Gregory|Clement|Urban|Innocent|Ramses|Ferdinand"
)
_NUMBERED = r"(?i:room|flight|route|highway|interstate|gate|suite|apartment|apt\.?|boeing|porsche|formula|rtx|gtx)"
_VERSIONED = r"(?i:version|release|python|ios|macos|android|ubuntu|linux|ruby|php|patch|update)"
_COMMON_IN_CAPITALS = r"(?:DO|IS|WAS|GET|GOT|THAT'S|NOT|OF|TO|FOR|ALL|LOVE|STOP|MADE|DID|IN|ON|WITH)"


def _span(low: str, high: str | None) -> str:
    return number(low) + (f" to {number(high)}" if high else "")


# The one or two tokens before, the token, and the one or two after; and the token's words, as a function of the three
# patterns' groups. A token whose pattern ends in "$" has no punctuation after it.
_RULES: list[tuple[str, str, str, Callable[..., str]]] = [
    (_ANY, rf"{CURRENCY}{_SPAN}$", _MAGNITUDE, _span),
    (rf"{_DETERMINER} ({CURRENCY})\S*\d", f"({_MAGNITUDE})$", _NOUN, lambda sign, n: f"{n} {CURRENCIES[sign][0]}"),
    (rf"({CURRENCY})\S*\d", f"({_MAGNITUDE})", _ANY, lambda sign, size: f"{size} {CURRENCIES[sign][1]}"),
    (_DETERMINER, rf"({CURRENCY}\S*\w|{NUMBER}{UNIT})$", _NOUN, lambda n: attributive(" ".join(spoken_words(n)))),
    (rf"{_DETERMINER} {NUMBER}", f"({UNIT})$", _NOUN, lambda unit: measure("1", unit)),
    (rf"[~<>$]?({NUMBER}(?:[-–/]{NUMBER})?|sq\.?)", f"(?!MS|Mo|Mi|SEC)({UNIT})", _ANY, measure),
    (r"\d+", r"(\d)/(\d\d?)(?<!/[017])", _ANY, functools.partial(numbers.fraction, mixed=True)),
    (r"\S*\d[%kKM]?|\S*\d ?[ap]\.?m\.?", "[-–]", r"[$£€]?\d\S*", lambda: "to"),
    (_ANY, r"(\d)/(\d\d?)$", "stars", lambda mark, most: f"{number(mark)} out of {number(most)}"),
    (f"({NUMBER})", f"({UNIT})/({RATE})", _ANY, lambda n, unit, per: f"{measure(n, unit)} {rate(per)}"),
    (r"\S*\d", "/", RATE, lambda: "per"),
    (r"\S*\d", r"([x*])", r"\d\S*", lambda sign: "by" if sign == "x" else "times"),
    (r"\S+", "([<>~])", r"[$£€]?\d\S*", BEFORE_NUMBERS.__getitem__),
    (r"\S*\w", "/", r"\w\S*", lambda: "slash"),
    (_ANY, r"(\d\d?):00", r"(?i:[ap]\.?m|o'clock)", number),
    (r"(?:\S*[-–])?\d\d?(?::\d\d)?", r"(?i:([ap])m)", _ANY, lambda half: f"{half}.m."),
    (r"on|of|and|or", "AM", r"radio|or|and|FM", lambda: "a.m."),
    (_ANY, rf"({'|'.join(SHORT_MONTHS).title()})\.?", r"\d+\w*", lambda month: SHORT_MONTHS[month.lower()]),
    (rf"{DAY}\w*", rf"({'|'.join(SHORT_MONTHS).title()})\.?", _ANY, lambda month: SHORT_MONTHS[month.lower()]),
    (_ANY, rf"({'|'.join(SHORT_DAYS).title()})", rf"(?:{MONTH_NAME})\.? \d\S*", lambda day: SHORT_DAYS[day.lower()]),
    (rf"(?:{MONTH_NAME})\.?", f"({DAY})", _ANY, ordinal),
    (rf"(?:{MONTH_NAME})\.?", f"({DAY})[-–]({DAY})", _ANY, lambda first, last: f"{ordinal(first)} to {ordinal(last)}"),
    (r"[Tt]he", f"({DAY})(?:st|nd|rd|th)?$", MONTH_NAME, lambda day: f"{ordinal(day)} of"),
    (_ANY, f"({DAY})(?:st|nd|rd|th)?$", MONTH_NAME, lambda day: f"the {ordinal(day)} of"),
    (r"(?i:on|until|since|due)", rf"(?!9/11|1/2|[13]/4|[12]/3)({MONTH})/({DAY})", _ANY, dates.date),
    (_ANY, r"\+(\d{1,3})$", r"\(?\d+\)? \d\S*", lambda country: f"plus {digits(country)}"),
    (_ANY, r"(\d{3})\)?$", r"\d{3}[-. ]\d{4}", digits),
    (r"\(?\d{3}\)?", r"(\d{3})$", r"\d{4}", digits),
    (r"\(?\d{3}\)? \d{3}", r"(\d{4})", _ANY, digits),
    (r"(?i:zip|code|pin|extension|ext\.?)(?: is)?", r"(\d{3,})", _ANY, digits),
    (_NUMBERED, r"(\d{3,4})", _ANY, numbers.in_pairs),
    (rf"{_NUMBERED}|(?i:seat|row|unit|class)", r"(\d+)([MB])", _ANY, lambda n, letter: f"{number(n)} {letter}"),
    (_VERSIONED, r"(\d+\.\d+)", _ANY, numbers.version),
    (_ANY, r"(?!19|20[0-3])([12]\d(?!00)\d\d)$", rf"people|(?!{_SMALL_WORD})[a-z]+s|{UNIT}", number),
    (r"(?!(?i:sa(?:id|ys?|ying)|oh|no|or|well),? ?$)\S*", r"[Nn]o\.|#", r"\d+", lambda: "number"),
    (_ANY, rf"((?i:{'|'.join(COUNTING)}))\.$|(Ep|Vol|ep)$", r"\d\S*", lambda a, b: COUNTING[(a or b).lower()]),
    (_ANY, rf"({'|'.join(BEFORE_NAMES)})\.$", f"(?!The|And|But|It|We|So){_NAME}\\S*", BEFORE_NAMES.__getitem__),
    (r"[^A-Z\d\s]\S*|\S*[.,!?]|(?:In|At|The|To|From|On)?", r"St\.?", rf"{_NAME}\S*", lambda: "saint"),
    (rf"{_NAME}|\d+\w\w", r"St\.?", _ANY, lambda: "street"),
    (_NAME, r"Dr\.?", r"(?:[^A-Z\s]\S*)?", lambda: "drive"),
    (rf"{_NAME}|\d+\w\w", r"(Ave|Rd)\.?", _ANY, {"Ave": "avenue", "Rd": "road"}.__getitem__),
    (rf"World War|(?!War|Mark|Rocky|Auto|Fantasy|Bowl|Saturn)(?:{_COUNTED})", "I", _ANY, lambda: "one"),
    (rf"(?:King|Queen|Pope|Emperor|Tsar) {_NAME}", "I", _ANY, lambda: "the first"),
    (rf"(?:{_RULERS})", r"I[.,;:]$", r"(?:[^A-Z\s]\S*)?", lambda: "the first"),
    (rf"(?:{_COUNTED})", f"(?!I\\b|L\\b)({ROMAN})", _ANY, lambda numeral: number(roman(numeral))),
    (rf"(?i:{_COUNTED})", rf"(?=\w\w)({ROMAN})", _ANY, lambda numeral: number(roman(numeral))),
    (rf"(?:{_RULERS})", f"(?![IL]\\b)({ROMAN})('s)?", _ANY, lambda n, s: f"the {ordinal(roman(n))}{s or ''}"),
    (rf"{_NAME} {_NAME}", "III", _ANY, lambda: "the third"),
    (f"(?!The|An|Her|His|My|No){_NAME}", "(IV|VI|IX|XI|XV|XX)", _ANY, lambda numeral: number(roman(numeral))),
    (r"(?i:plan|grade|vitamin|type|class|series|option|exhibit|an)", "A", _ANY, lambda: "a."),
    (r"(?i:an?)", "([A-D])-", _ANY, lambda grade: f"{grade}. minus"),
    (r"[Tt]he", "WHO", _ANY, lambda: "w.h.o."),
    (r"get|got|love|[Tt]hat's|is|was", "(IT)", r"(?:now|again|and|[A-Z]\S*)?", str),
    (_COMMON_IN_CAPITALS, "(IT|US)", _ANY, str),
    (_ANY, "(IT)", _COMMON_IN_CAPITALS, str),
    (r"of|to|for|with|about|not", r"US[.,!?]$", _ANY, lambda: "us"),
]
_OPENING, _CLOSING = r"[(\"'“‘]*", r"[.,;:!?…)\"'”’]*"
# Left to `re` to compile on first use, so that the window starts sooner.
_PATTERNS = [
    (f"(?:.* )?{_OPENING}(?:{before})", f"{_OPENING}(?:{token}){_CLOSING}", f"(?:{after}){_CLOSING}(?: .*)?", say)
    for before, token, after, say in _RULES
]


@functools.cache
def _token_patterns() -> list[re.Pattern[str]]:
    return [re.compile(token) for _, token, _, _ in _PATTERNS]


@functools.lru_cache(maxsize=65_536)
def _rules_for(token: str) -> tuple[int, ...]:
    return tuple(index for index, pattern in enumerate(_token_patterns()) if pattern.fullmatch(token))


def words_in_context(before: str, token: str, after: str) -> tuple[str, ...] | None:
    """`before` and `after` each hold two tokens and a space between. None if they make no difference."""
    for *patterns, say in (_PATTERNS[index] for index in _rules_for(token)):
        matches = [re.fullmatch(pattern, text) for pattern, text in zip(patterns, (before, token, after), strict=True)]
        if all(matches):
            return words_of(say(*(group for found in matches if found for group in found.groups())).lower())
    return None
