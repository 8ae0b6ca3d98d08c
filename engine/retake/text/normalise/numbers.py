"""Numbers in words, as an American reader says them."""

import re

CURRENCIES = {
    "$": ("dollar", "dollars", "cent", "cents"),
    "£": ("pound", "pounds", "penny", "pence"),
    "€": ("euro", "euros", "cent", "cents"),
    "¥": ("yen", "yen", "sen", "sen"),
    "₹": ("rupee", "rupees", "paisa", "paise"),
}
_LONGEST_NUMBER = 15  # digits; a longer one is a code, read digit by digit


def _words(number: int, to: str = "cardinal") -> str:
    from num2words import num2words  # slow to import, since it loads every language

    return num2words(number, to=to)


def digits(typed: str) -> str:
    return " ".join(_words(int(digit)) for digit in typed if digit.isdecimal())


def _without_and(said: str) -> str:
    return said.replace(" and ", " ")


def number(typed: str, *, may_be_year: bool = False) -> str:
    """`typed` may have thousands commas, and decimal points: several, if it is a version."""
    whole, *fractions = typed.replace(",", "").split(".")
    if not whole:
        said = ""
    elif len(whole) > _LONGEST_NUMBER or (len(whole) > 1 and whole[0] == "0"):
        said = digits(whole)
    else:
        is_year = may_be_year and typed == whole and 1100 <= int(whole) < 2100
        said = _without_and(_words(int(whole), to="year" if is_year else "cardinal"))
    return " point ".join([said, *map(digits if len(fractions) == 1 else number, fractions)])


def ordinal(typed: str) -> str:
    whole = typed.replace(",", "")
    return digits(whole) if len(whole) > _LONGEST_NUMBER else _without_and(_words(int(whole), to="ordinal"))


def decade(typed: str) -> str:
    return re.sub("ys$", "ies", number(typed, may_be_year=True) + "s")


def fraction(above: str, below: str) -> str:
    if not 0 < int(above) < int(below) <= 10:  # "24/7", "9/11", "50/50"
        return f"{number(above)} {number(below)}"
    part = {2: "half", 4: "quarter"}.get(int(below)) or ordinal(below)
    return f"{number(above)} {part}{'s' if int(above) > 1 else ''}"


def money(sign: str, amount: str, magnitude: str = "") -> str:
    unit, units, part, parts = CURRENCIES[sign]
    whole, _, decimals = amount.partition(".")
    if magnitude or len(decimals) not in (0, 2):
        return f"{number(amount)} {magnitude} {units}"
    main = f"{number(whole or '0')} {unit if whole == '1' else units}"
    if not (cents := int(decimals or 0)):
        return main
    return f"{'' if whole in ('', '0') else main} {_words(cents)} {part if cents == 1 else parts}"


def clock(hour: str, minute: str, *, on_the_hour: str = "o'clock") -> str:
    past = on_the_hour if minute == "00" else f"{'oh ' if minute[0] == '0' else ''}{_words(int(minute))}"
    return f"{_words(int(hour))} {past}"
