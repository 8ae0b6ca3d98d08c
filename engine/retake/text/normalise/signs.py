"""What symbols and abbreviations stand for."""

import unicodedata

ABBREVIATIONS = {
    "mr": "mister", "mrs": "missus", "dr": "doctor", "vs": "versus", "etc": "et cetera", "jr": "junior",
    "sr": "senior", "prof": "professor", "approx": "approximately", "dept": "department", "blvd": "boulevard",
    "ltd": "limited", "sgt": "sergeant", "capt": "captain", "lt": "lieutenant", "mt": "mount", "phd": "p.h.d.",
    "govt": "government", "hwy": "highway", "sq": "square",
}  # fmt: skip
BEFORE_NAMES = {
    "Gov": "governor", "Sen": "senator", "Rep": "representative", "Gen": "general", "Rev": "reverend",
    "Col": "colonel", "Pres": "president", "Ft": "fort", "ft": "featuring", "feat": "featuring", "v": "versus",
}  # fmt: skip
COUNTING = {
    "ep": "episode", "vol": "volume", "ch": "chapter", "p": "page", "pp": "pages", "pg": "page", "fig": "figure",
    "ext": "extension", "apt": "apartment", "pt": "part", "nos": "numbers",
}  # fmt: skip
SLASHED = {
    "w/o": "without", "w/": "with", "b/c": "because", "c/o": "care of", "n/a": "n.a.", "and/or": "and or",
    "either/or": "either or", "he/she": "he she", "she/her": "she her", "he/him": "he him", "they/them": "they them",
    "his/her": "his her", "a/b": "a.b.", "i/o": "i.o.", "ac/dc": "a.c. d.c.", "a/c": "a.c.",
}  # fmt: skip
BEFORE_NUMBERS = {"<=": "at most", ">=": "at least", "#": "number", "~": "about", "<": "less than", ">": "more than"}
IN_ADDRESSES = {
    ".": "dot", "/": "slash", "@": "at", "-": "dash", "_": "underscore", ":": "colon", "?": "question mark",
    "#": "hash", "~": "tilde",
}  # fmt: skip
_SYMBOLS = {
    "&": "and", "%": "percent", "+": "plus", "=": "equals", "@": "at", "°": "degrees", "×": "times", "−": "minus",
    "÷": "divided by", "±": "plus or minus", "§": "section", "≈": "about", "≤": "at most", "≥": "at least",
    "≠": "does not equal", "√": "root", "∞": "infinity", "→": "to", "‰": "per mille", "¢": "cents", "$": "dollars",
    "£": "pounds", "€": "euros", "¥": "yen",
}  # fmt: skip
_UNSAID = "©®™¦│■□▪●○◆►▶<>|~∙"


def say_sign(sign: str) -> str:
    """An emoji or an unknown symbol is left as a word, so that it is named when nobody can pronounce it."""
    unknown = unicodedata.category(sign) in ("So", "Sm", "Sc") and sign not in _UNSAID
    return _SYMBOLS.get(sign, sign if unknown else "")
