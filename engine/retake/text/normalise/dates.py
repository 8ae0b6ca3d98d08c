"""Dates, times of day and durations."""

from retake.text.normalise.letters import initials
from retake.text.normalise.numbers import number, ordinal

MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
SHORT_MONTHS = {month[:3]: month for month in MONTHS} | {"sept": "september"}
SHORT_DAYS = {
    "mon": "monday", "tue": "tuesday", "tues": "tuesday", "wed": "wednesday", "thu": "thursday", "thurs": "thursday",
    "fri": "friday", "sat": "saturday", "sun": "sunday",
}  # fmt: skip
MONTH_NAME = "|".join(month.title() for month in (*MONTHS, *SHORT_MONTHS))
MONTH = r"(?:1[0-2]|0?[1-9])"
DAY = r"(?:[12]\d|3[01]|0?[1-9])"
TIME = r"([012]?\d)(?::([0-5]\d))?(?i:([ap])\.?m\b)?"  # the groups are `clock`'s arguments


def _two_digits(typed: str) -> str:
    return f"oh {number(typed[1])}" if typed[0] == "0" else number(typed)


def _year(typed: str | None) -> str:
    return "" if not typed else _two_digits(typed) if len(typed) == 2 else number(typed, may_be_year=True)


def date(month: str, day: str, year: str | None = None) -> str:
    return f"{MONTHS[int(month) - 1]} {ordinal(day)} {_year(year)}"


def day_first(day: str, month: str, year: str) -> str:
    return f"the {ordinal(day)} of {MONTHS[int(month) - 1]} {_year(year)}"


def clock(hour: str, minute: str | None, half: str | None = None, *, bare: bool = False) -> str:
    """`half` is "a" or "p". A `bare` hour has no "o'clock"."""
    on_the_hour = "" if half or bare or not minute else "hundred" if int(hour) > 12 else "o'clock"
    past = on_the_hour if minute in (None, "00") else _two_digits(minute or "")
    return f"{number(str(int(hour)))} {past} {initials(f'{half}m') if half else ''}"


def hours(*parts: str) -> str:
    """From one `TIME` to another."""
    return f"{clock(*parts[:3], bare=True)} to {clock(*parts[3:], bare=True)}"


def duration(*parts: str) -> str:
    """Of hours, minutes and seconds."""
    amounts = [part.lstrip("0") for part in parts]
    named = zip(amounts, ("hour", "minute", "second"), strict=True)
    return " ".join(f"{number(amount)} {unit}{'s' * (amount != '1')}" for amount, unit in named if amount) or "zero"
