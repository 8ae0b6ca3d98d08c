"""The words that are said for a typed token: "$5.50," is "five dollars fifty cents"."""

import functools
import re
import unicodedata
from collections.abc import Sequence

from num2words import num2words

from retake.text.lexicon import listed_pronunciations

_ABBREVIATIONS = {"mr": "mister", "mrs": "missus", "dr": "doctor", "vs": "versus", "etc": "et cetera"}
_SYMBOLS = {"&": "and", "%": "percent", "+": "plus", "=": "equals", "@": "at", "°": "degrees"}
_CURRENCIES = {
    "$": ("dollar", "cent", "cents"),
    "£": ("pound", "penny", "pence"),
    "€": ("euro", "cent", "cents"),
}
_NUMBER = r"(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)"
_LETTERS = r"[^\W\d_]"
_PIECE = re.compile(
    rf"(?P<currency>[$£€])(?P<amount>{_NUMBER}(?:\.\d+)?)"
    r"|(?P<hour>\d{1,2}):(?P<minute>\d\d)(?!\d)"
    rf"|(?P<ordinal>{_NUMBER})(?:st|nd|rd|th)\b"
    r"|(?P<decade>\d{1,3}0)'?s\b"
    rf"|(?P<minus>^[-−](?=\d))|(?P<number>{_NUMBER}(?:\.\d+)?)"
    rf"|(?P<initials>(?<!{_LETTERS})[a-z](?:\.[a-z]\b)+)"
    rf"|(?P<word>{_LETTERS}+(?:'{_LETTERS}+)*)"
    rf"|(?P<symbol>[{''.join(_SYMBOLS)}])"
)
_BARE_AMOUNT = re.compile(rf"^\W*([$£€])({_NUMBER}(?:\.\d+)?)$")
_MAGNITUDES = {("thousand",), ("million",), ("billion",), ("trillion",)}
_LONGEST_NUMBER = 15  # digits; a longer one is a code, read digit by digit


def _digits(digits: str) -> str:
    return " ".join(num2words(int(digit)) for digit in digits)


def _number(typed: str, *, may_be_year: bool = False) -> str:
    whole, _, fraction = typed.replace(",", "").partition(".")
    if len(whole) > _LONGEST_NUMBER or (len(whole) > 1 and whole[0] == "0"):
        said = _digits(whole)
    elif may_be_year and typed == whole and 1100 <= int(whole) < 2100:
        said = num2words(int(whole), to="year")
    else:
        said = num2words(int(whole)).replace(" and ", " ")
    return f"{said} point {_digits(fraction)}" if fraction else said


def _money(sign: str, amount: str) -> str:
    unit, one_part, parts = _CURRENCIES[sign]
    whole, _, fraction = amount.partition(".")
    if len(fraction) not in (0, 2):
        return f"{_number(amount)} {unit}s"
    main = f"{_number(whole)} {unit}{'' if whole == '1' else 's'}"
    if not (cents := int(fraction or 0)):
        return main
    return f"{'' if whole == '0' else main} {num2words(cents)} {one_part if cents == 1 else parts}"


def _clock(hour: int, minute: int) -> str:
    past = "o'clock" if minute == 0 else f"{'oh ' if minute < 10 else ''}{num2words(minute)}"
    return f"{num2words(hour)} {past}"


def _say(piece: re.Match[str]) -> str:
    if word := piece["word"]:
        return _ABBREVIATIONS.get(word, word)
    if piece["initials"]:
        return piece["initials"] + "."
    if piece["number"]:
        return _number(piece["number"], may_be_year=True)
    if piece["currency"]:
        return _money(piece["currency"], piece["amount"])
    if piece["hour"]:
        return _clock(int(piece["hour"]), int(piece["minute"]))
    if ordinal := piece["ordinal"]:
        digits = ordinal.replace(",", "")
        return _digits(digits) if len(digits) > _LONGEST_NUMBER else num2words(int(digits), to="ordinal")
    if piece["decade"]:
        return re.sub("ys$", "ies", _number(piece["decade"], may_be_year=True) + "s")
    return "minus" if piece["minus"] else _SYMBOLS[piece["symbol"]]


def _plain(token: str) -> str:
    """Lower case, one kind of apostrophe, no invisible characters."""
    token = unicodedata.normalize("NFKC", re.sub("[’‘ʼ`´]", "'", token)).casefold()
    return "".join(character for character in token if unicodedata.category(character) != "Cf")


def without_accents(word: str) -> str:
    return "".join(part for part in unicodedata.normalize("NFD", word) if not unicodedata.combining(part))


def _dictionary_form(word: str) -> str:
    bare = without_accents(word)
    return bare if bare != word and listed_pronunciations(bare) else word


@functools.lru_cache(maxsize=65_536)
def spoken_words(token: str) -> tuple[str, ...]:
    """Empty for a token that is all punctuation."""
    said = " ".join(_say(piece) for piece in _PIECE.finditer(_plain(token)))
    return tuple(_dictionary_form(word) for word in re.findall(r"[^\s,-]+", said))


def spoken_tokens(tokens: Sequence[str]) -> list[tuple[str, ...]]:
    """The words for each token. In "$3 million", the unit moves to the end."""
    said = [spoken_words(token) for token in tokens]
    for index in range(1, len(tokens)):
        amount = _BARE_AMOUNT.search(tokens[index - 1]) if said[index] in _MAGNITUDES else None
        if amount:
            said[index - 1] = spoken_words(amount[2])
            said[index] += (_CURRENCIES[amount[1]][0] + "s",)
    return said


def spoken_text(text: str) -> list[str]:
    return [word for words in spoken_tokens(text.split()) for word in words]
