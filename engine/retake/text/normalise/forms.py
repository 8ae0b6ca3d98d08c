"""The words that are said for one typed token: "$5.50," is "five dollars fifty cents"."""

import functools
import re
import unicodedata
from collections.abc import Callable

from retake.text.normalise import numbers
from retake.text.normalise.letters import initials, say_letters

MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
UNITS = {
    "km": "kilometer", "cm": "centimeter", "mm": "millimeter", "kg": "kilogram", "mg": "milligram",
    "ml": "milliliter", "lb": "pound", "lbs": "pound", "oz": "ounce", "ft": "foot", "mph": "mile per hour",
    "kb": "kilobyte", "mb": "megabyte", "gb": "gigabyte", "tb": "terabyte", "hz": "hertz", "khz": "kilohertz",
    "mhz": "megahertz", "ghz": "gigahertz", "db": "decibel", "ms": "millisecond", "min": "minute", "mins": "minute",
    "μm": "micrometer", "μg": "microgram", "m2": "square meter",
    "hr": "hour", "hrs": "hour", "°c": "degree celsius", "°f": "degree fahrenheit", "°": "degree", "¢": "cent",
}  # fmt: skip
NUMBER = r"(?:(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?|(?<![\w.])\.\d+)"
CURRENCY = f"[{''.join(numbers.CURRENCIES)}]"

_PLURALS = {
    "foot": "feet", "mile per hour": "miles per hour",
    "degree celsius": "degrees celsius", "degree fahrenheit": "degrees fahrenheit",
}  # fmt: skip
_ABBREVIATIONS = {
    "mr": "mister", "mrs": "missus", "dr": "doctor", "vs": "versus", "etc": "et cetera", "jr": "junior",
    "sr": "senior", "prof": "professor", "approx": "approximately", "dept": "department", "blvd": "boulevard",
    "ltd": "limited", "sgt": "sergeant", "capt": "captain", "lt": "lieutenant", "mt": "mount", "phd": "p.h.d.",
}  # fmt: skip
_SYMBOLS = {
    "&": "and", "%": "percent", "+": "plus", "=": "equals", "@": "at", "°": "degrees", "×": "times",
    "÷": "divided by", "±": "plus or minus", "§": "section",
}  # fmt: skip
_IN_ADDRESSES = {".": "dot", "/": "slash", "@": "at", "-": "dash", "_": "underscore", ":": "colon"}
_MAGNITUDES = {"k": "thousand", "m": "million", "b": "billion", "bn": "billion", "t": "trillion"}
_DOMAINS = "com|org|net|edu|gov|io|ai|fm|tv|co|uk|ca|de|dev|app|info|ly|me|us"
_LETTER = r"[^\W\d_]"
_ENDS = rf"(?!{_LETTER})"
_UNSAID_SIGNS = "©®™°¦│■□▪●○◆►▶"


def measure(amount: str, unit: str) -> str:
    """The name of `unit`, in the plural unless `amount` is one."""
    name = UNITS[unit.casefold()]
    return name if amount == "1" or name.endswith("z") else _PLURALS.get(name, f"{name}s")


def _address(address: str) -> str:
    parts = re.findall(r"[^\W_]+|.", re.sub("^https?://", "", address, flags=re.IGNORECASE).rstrip("/"))
    spelt = {"www", "io", "ai", "fm", "uk", "ca", "de", "edu"}
    return " ".join(
        initials(part) if part.lower() in spelt else _IN_ADDRESSES.get(part) or _say_pieces(part) for part in parts
    )


def _date(year: str, month: str, day: str) -> str:
    return f"{MONTHS[int(month) - 1]} {numbers.ordinal(day)} {numbers.number(year, may_be_year=True)}"


def _range(low: str, high: str) -> str:
    return " to ".join(numbers.number(end, may_be_year=True) for end in (low, high))


# The first pattern that matches is said, by a function of its groups.
_FORMS: list[tuple[str, Callable[..., str]]] = [
    (rf"((?i:https?://)?\b[\w.+@-]*\w\.(?:{_DOMAINS}|COM|ORG|NET)\b(?:/[\w./-]*\w)?)", _address),
    (
        rf"({CURRENCY})({NUMBER})(?i:(k|m|bn?|t){_ENDS})?",
        lambda sign, amount, size: numbers.money(sign, amount, _MAGNITUDES.get((size or "").lower(), "")),
    ),
    (rf"({NUMBER})({CURRENCY})(?!\d)", lambda amount, sign: numbers.money(sign, amount)),
    (r"(\d{4})-(0[1-9]|1[0-2])-([0-3]\d)\b", _date),
    (r"(0?[1-9]|1[0-2])/([0-3]?\d)/(\d{4})\b", lambda month, day, year: _date(year, month, day)),
    (r"((?:\d-)?(?:\d{3}-){1,2}\d{4})\b(?<!000)", numbers.digits),
    (r"(\d\d?):(\d\d)(?=(?i:[ap]\.?m)\b)", functools.partial(numbers.clock, on_the_hour="")),
    (r"(\d\d?):(\d\d)(?!\d)", numbers.clock),
    (r"(?<=\d)(?i:([ap])\.?m)\b", lambda half: initials(half + "m")),
    (r"(\d{1,3}(?:,\d{3})+|\d+)(?i:st|nd|rd|th)\b", numbers.ordinal),
    (r"(\d{1,3}0)'?s\b", numbers.decade),
    (r"(\d{1,3})/(\d{1,3})(?![\d/])", numbers.fraction),
    (rf"(?<![\w-])({NUMBER})[-–]({NUMBER})(?![\d:-]|st|nd|rd|th)", _range),
    (
        rf"({NUMBER})((?ai:{'|'.join(UNITS)})){_ENDS}",
        lambda amount, unit: f"{numbers.number(amount)} {measure(amount, unit)}",
    ),
    (r"(\d+(?:\.\d+){2,})", numbers.number),
    (rf"({NUMBER})", functools.partial(numbers.number, may_be_year=True)),
    (r"(?<![^(\"“])[-−](?=[\d$£€])", lambda: "minus"),
    (r"#(?=\d)", lambda: "number"),
    (rf"(?<!\w)#(?={_LETTER})", lambda: "hashtag"),
    (r"(?<=\b[A-G])#", lambda: "sharp"),
    (rf"(?<!{_LETTER})([A-Za-z](?:\.[A-Za-z]\b)+)", lambda dotted: initials(dotted.replace(".", ""))),
    (r"(?<=\d)[Aa]\b|\bA(?=\d|&|-[a-z]{3})|(?<=&)A\b", lambda: "a."),
    (rf"({_LETTER}+(?:'{_LETTER}+)*)", lambda word: _ABBREVIATIONS.get(word.lower()) or say_letters(word)),
    (rf"([{''.join(_SYMBOLS)}])", _SYMBOLS.__getitem__),
    # An emoji is left as a word, so that it is named when nobody can pronounce it.
    (r"([^\w\s])", lambda sign: sign if unicodedata.category(sign) == "So" and sign not in _UNSAID_SIGNS else ""),
]


@functools.cache
def _patterns() -> list[tuple[re.Pattern[str], Callable[..., str]]]:
    return [(re.compile(pattern), say) for pattern, say in _FORMS]


def _say_pieces(token: str) -> str:
    said, at = [], 0
    while at < len(token):
        matches = ((found, say) for pattern, say in _patterns() if (found := pattern.match(token, at)))
        if (first := next(matches, None)) is None:
            at += 1
            continue
        found, say = first
        said.append(say(*found.groups()))
        at = found.end()
    return " ".join(said)


@functools.lru_cache(maxsize=65_536)
def plain(token: str) -> str:
    """One kind of apostrophe and of slash, and no invisible characters."""
    token = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " and ", re.sub("[’‘ʼ`´]", "'", token.replace("™", "").replace("№", "#")))
    token = unicodedata.normalize("NFKC", token).replace("⁄", "/").replace("‐", "-")
    return "".join(character for character in token if unicodedata.category(character) != "Cf")


@functools.lru_cache(maxsize=65_536)
def spoken_words(token: str) -> tuple[str, ...]:
    """`token` is `plain`. There are none if it is all punctuation."""
    return tuple(re.findall(r"[^\s,-]+", _say_pieces(token)))
