"""Numbers in words, as an American reader says them."""

import re
from itertools import pairwise

NUMBER = r"(?:(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?|(?<![\w.])\.\d+)"
_LONGEST_NUMBER = 15  # digits; a longer one is a code, read digit by digit
ROMAN = r"(?=[IVXL])(?:XL|L?X{0,3})(?:IX|IV|V?I{0,3})(?<=[IVXL])"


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
        is_year = may_be_year and typed == whole and 1010 <= int(whole) < 2100
        said = _without_and(_words(int(whole), to="year" if is_year else "cardinal"))
    return " point ".join([said, *map(digits if len(fractions) == 1 else number, fractions)])


def ordinal(typed: str) -> str:
    whole = typed.replace(",", "")
    return digits(whole) if len(whole) > _LONGEST_NUMBER else _without_and(_words(int(whole), to="ordinal"))


def decade(typed: str) -> str:
    return re.sub("ys$", "ies", number(typed, may_be_year=True) + "s")


def in_pairs(typed: str) -> str:
    """As rooms and models are named: "one oh one", "ten eighty"."""
    head, tail = typed[:-2], typed[-2:]
    if not head or len(head) > 2 or head[0] == "0" or typed.endswith("000"):
        return number(typed)
    return (
        f"{number(head)} {'hundred' if tail == '00' else f'oh {number(tail[1])}' if tail[0] == '0' else number(tail)}"
    )


def version(typed: str) -> str:
    """ "3.11" is "three point eleven", and "2.0" is "two point oh"."""
    return " point ".join("oh" if part == "0" and typed.count(".") == 1 else number(part) for part in typed.split("."))


def fraction(above: str, below: str, *, mixed: bool = False) -> str:
    """Other pairs are marks, as in "9/10", or only numbers, as in "24/7" and "9/11"."""
    top, bottom = float(above), int(below)
    if top <= bottom and (top % 1 or (top > 1 and bottom in (10, 100)) or top == bottom == 5) and not mixed:
        return f"{number(above)} out of {number(below)}"
    if not 0 < top < bottom or top % 1 or not (mixed or bottom <= 10 or bottom in (16, 32, 64, 100)):
        return f"{number(above)} {number(below)}"
    part = {2: "half", 4: "quarter", 100: "hundredth"}.get(bottom) or ordinal(below)
    count = ("an" if part[0] == "e" else "a") if mixed and top == 1 else number(above)
    return f"{'and ' * mixed}{count} {part}{'s' * (top > 1)}"


def span(low: str, high: str) -> str:
    joined = " " if low == high or (low, high) == ("24", "7") else " to "
    return joined.join(number(end, may_be_year=True) for end in (low, high))


def roman(numeral: str) -> str:
    """In digits."""
    values = [{"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}[letter] for letter in numeral]
    return str(sum(-value if value < later else value for value, later in pairwise([*values, 0])))
