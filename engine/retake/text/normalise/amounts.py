"""Sums of money and measures."""

import re

from retake.text.normalise.numbers import NUMBER, number

CURRENCIES = {
    "$": ("dollar", "dollars", "cent", "cents"),
    "£": ("pound", "pounds", "penny", "pence"),
    "€": ("euro", "euros", "cent", "cents"),
    "¥": ("yen", "yen", "sen", "sen"),
    "₹": ("rupee", "rupees", "paisa", "paise"),
    "₩": ("won", "won", "jeon", "jeon"),
    "₿": ("bitcoin", "bitcoin", "hundredth", "hundredths"),
}
COUNTRIES = {
    "US": "u.s.",
    "CA": "canadian",
    "C": "canadian",
    "AU": "australian",
    "A": "australian",
    "NZ": "new zealand",
}
UNITS = {
    "km": "kilometer", "cm": "centimeter", "mm": "millimeter", "kg": "kilogram", "mg": "milligram", "mi": "mile",
    "ml": "milliliter", "lb": "pound", "lbs": "pound", "oz": "ounce", "ft": "foot", "yd": "yard", "yds": "yard",
    "mph": "mile per hour", "kph": "kilometer per hour", "km/h": "kilometer per hour", "m/s": "meter per second",
    "kb": "kilobyte", "mb": "megabyte", "gb": "gigabyte", "tb": "terabyte", "hz": "hertz", "khz": "kilohertz",
    "mhz": "megahertz", "ghz": "gigahertz", "db": "decibel", "ms": "millisecond", "min": "minute", "mins": "minute",
    "kbps": "kilobit per second", "mbps": "megabit per second", "gbps": "gigabit per second", "fps": "frame per second",
    "kw": "kilowatt", "kwh": "kilowatt hour", "mw": "megawatt", "tbsp": "tablespoon", "tsp": "teaspoon",
    "μm": "micrometer", "μg": "microgram", "m2": "square meter", "km2": "square kilometer", "sec": "second",
    "secs": "second", "hr": "hour", "hrs": "hour", "wk": "week", "wks": "week", "mo": "month", "yr": "year",
    "yrs": "year", "°c": "degree celsius", "°f": "degree fahrenheit", "°": "degree", "¢": "cent",
}  # fmt: skip
MAGNITUDES = {"k": "thousand", "m": "million", "mm": "million", "b": "billion", "bn": "billion", "t": "trillion"}

CURRENCY = f"[{''.join(CURRENCIES)}]"
UNIT = f"(?ai:{'|'.join(sorted(UNITS, key=len, reverse=True))})"
_SIZE = r"(?i:(k|mm?|bn?|t)(?![^\W\d_]))?"
# The groups are `price`'s arguments.
PRICE = rf"({'|'.join(COUNTRIES)})?({CURRENCY})({NUMBER}){_SIZE}(?:[-–]{CURRENCY}?({NUMBER}){_SIZE})?"
_PERIODS = "[sh]|second|minute|hour|day|night|week|month|year|annum"
RATE = rf"(?i:{UNIT}|{_PERIODS}|person|user|seat|head|episode|share|gallon|pound|mile)"


def measure(amount: str, unit: str) -> str:
    """The name of `unit`, in the plural unless `amount` is one."""
    name = UNITS[unit.casefold()]
    if amount == "1" or name.endswith("z"):
        return name
    return "feet" if name == "foot" else re.sub("(?= per| celsius| fahrenheit|$)", "s", name, count=1)


def rate(unit: str) -> str:
    return f"per {(UNITS | {'s': 'second', 'h': 'hour'}).get(unit.lower(), unit.lower())}"


def _money(sign: str, amount: str, size: str | None) -> str:
    unit, units, part, parts = CURRENCIES[sign]
    whole, _, decimals = amount.partition(".")
    if size or len(decimals) not in (0, 2):
        return f"{number(amount)} {MAGNITUDES[size.lower()] if size else ''} {units}"
    main = f"{number(whole or '0')} {unit if whole == '1' else units}"
    if not (cents := int(decimals or 0)):
        return main
    return f"{'' if whole in ('', '0') else main} {number(str(cents))} {part if cents == 1 else parts}"


def price(
    country: str | None, sign: str, low: str, size: str | None = None, high: str | None = None, top: str | None = None
) -> str:
    """A range names its currency once: "five to ten dollars"."""
    named = f"(?:{'|'.join(CURRENCIES[sign][:2])})"
    said = _money(sign, low, size)
    if high:
        said = f"{re.sub(f' {named}$', '', said)} to {_money(sign, high, top)}"
    return re.sub(f"(?={named})", f"{COUNTRIES[country]} ", said, count=1) if country else said


def attributive(said: str) -> str:
    """As before a noun: "a five dollar bill"."""
    names = {name.split()[0] for name in UNITS.values()} | {"meter", "hour", "cent"}
    singular = {f"{name}s": name for name in names} | {units: unit for unit, units, *_ in CURRENCIES.values()}
    return " ".join("foot" if word == "feet" else singular.get(word, word) for word in said.split())
