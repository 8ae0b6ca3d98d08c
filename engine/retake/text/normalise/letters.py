"""Runs of letters: words, and initials such as "g.p.u.", which are said by their names."""

import re
import unicodedata

from retake.text.phonetics.lexicon import listed_pronunciations

# The dictionary has these as words, but in capitals they are nearly always initials.
_INITIALS = {
    "ACT", "AI", "AM", "API", "AR", "CD", "CO", "ER", "EST", "ETA", "EU", "ID", "IP", "IRA", "IT", "LA", "LED", "MBA",
    "MIT", "OS", "PA", "PM", "ROI", "SAT", "SEC", "SEO", "UI", "UN", "US", "VA", "WHO",
}  # fmt: skip
_ONSET = r"(?:[bcfgp][lr]|[dt][rw]|[cpstw]h|s[cklmnptw]|[^aeiou])?"
_CODA = r"(?:[lnrs][dkt]|ck|[cst]h|ng|mp|[^aeiou])?s?"
_PRONOUNCEABLE = re.compile(rf"(?:{_ONSET}[aeiouy]{{1,2}}(?![aeiou]){_CODA})+")
_LONGEST_INITIALS = 6
_HUMP = re.compile(r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


def without_accents(word: str) -> str:
    return "".join(part for part in unicodedata.normalize("NFD", word) if not unicodedata.combining(part))


def initials(letters: str) -> str:
    return "".join(f"{letter}." for letter in letters.lower())


def _is_spelt_out(letters: str) -> bool:
    if not (letters.isascii() and letters.isupper() and 1 < len(letters) <= _LONGEST_INITIALS):
        return False
    if listed_pronunciations(letters.lower()):
        return letters in _INITIALS
    return len(letters) <= 3 or not _PRONOUNCEABLE.fullmatch(letters.lower())


def say_letters(typed: str) -> str:
    """ "NASA" is a word, "GPUs" are initials, and "ChatGPT" is one of each."""
    stem = re.sub("'?s$", "", typed)
    if _is_spelt_out(stem):
        return initials(stem) + ("" if stem == typed else "'s")
    word = typed.casefold()
    if listed_pronunciations(bare := without_accents(word)):
        return bare
    humps = _HUMP.findall(typed)
    if len(humps) > 1 and "".join(humps) == typed and humps[0] not in ("Mc", "Mac"):
        return " ".join(map(say_letters, humps))
    return word
