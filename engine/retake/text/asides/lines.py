"""The asides that one line shows by itself."""

import functools
import re
from typing import NamedTuple

from retake.text.markup import HIDDEN

_SECONDS = r":[0-5]\d(?:[.,]\d{1,3})?"
STAMP = rf"\d{{1,3}}(?::[0-5]\d)?{_SECONDS}"
_SURE_STAMP = rf"(?:\d{{1,2}}:[0-5]\d|00?){_SECONDS}"  # no time of day is written so
# Inside a line, "2:03:59" and "in 0:45" are how long something took.
_STAMP_ONLY = rf"(?:0\d:[0-5]\d|00|(?<![a-z] )0(?::[0-5]\d)?){_SECONDS}|\d\d?:[0-5]\d:[0-5]\d[.,]\d{{3}}"
_STAMPS = rf"{STAMP}(?:\s*(?:-->|[-–—])\s*{STAMP})?"
_BRACKETED_STAMPS = rf"[(\[]{_STAMPS}[)\]]"
_NAME_PART = r"[A-ZÀ-ÖØ-ÞĀ-Ž][\w.'’-]*"
NAME = rf"{_NAME_PART}(?: (?:{_NAME_PART}|#?\d{{1,2}}|van|von|der?|\([\w /]+\))){{0,3}}"
ROLE = r"(?i:(?:speaker|host|guest|narrator|interviewe[re])(?:[ _]?\d+|(?-i: [A-Z]))?)"
_ANY_NAME = r"[^\W\d_][^\s:!?\"“\[\]{}*]*(?: [^\s:!?\"“\[\]{}*]+){0,4}?"
_SOUND = (
    r"(?i:laugh\w*|chuckl\w+|giggl\w+|sigh(?:s|ing)?|cough\w*|applause|cheer(?:s|ing)|music|inaudible|unintelligible"
    r"|indistinct|cross-?talk|silence|pause|clears throat|sniff\w*|gasps?|noise|affirmative|negative)"
)
SOUND_NOTE = rf"(?:\w+ ){{0,2}}{_SOUND}(?: [\w:]+){{0,2}}"
_NOT_A_TIME_OF_DAY = r"(?=\s*$|\s+(?![ap]\.?m\b|[AP]\.?M\b)[^a-z\s]|\t)"

# Left to `re` to compile on first use, so that the window starts sooner.
_WHOLE_LINE = (
    r"\s*(?:#{1,6} .*|={3,}"  # a Markdown heading
    rf"|({NAME})(?:\s{{2,}}|\t)(?:{_STAMPS})|({ROLE}|{_NAME_PART}(?: {_NAME_PART}){{1,3}}) {_STAMPS}"
    rf"|({NAME})\s+(?:{_SURE_STAMP}|{_BRACKETED_STAMPS})|({ROLE}))\s*"
)
_OPENING = (
    rf"\s*(?:>>+\s*|[-–—]\s+)?"
    rf"(?:(?:{_BRACKETED_STAMPS}|{_STAMPS}{_NOT_A_TIME_OF_DAY}|0\d{_SECONDS}(?!\S))[\s|–—-]*)?"
)
_SURE_LABEL = rf"\[([^\[\]]+)\]:|\**({NAME}|{ROLE}|{_ANY_NAME})\**\s*{_BRACKETED_STAMPS}\s?:\**"
_LABEL = rf"\**(?:({NAME}|{ROLE})\**\s?:\**(?![\d/])|({_ANY_NAME})\**:\**(?!\S))"
_ANYWHERE = (
    r"(?=[\[(*<\d♩♪♫♬])"  # only for speed
    rf"(?:\[[^\[\]]*\]|\({SOUND_NOTE}\)|\*{SOUND_NOTE}\*|<{SOUND_NOTE}>|{_BRACKETED_STAMPS}"
    rf"|(?<![\w:])(?:{_STAMP_ONLY})(?![\w:]| ?(?i:[ap]\.?m)\b)|[♩♪♫♬])"
)


class Line(NamedTuple):
    hidden: str  # of the same length and with the same spaces, but HIDDEN for each character of a sure aside
    speaker: str = ""  # whom a label names
    lead: tuple[int, int] | None = None  # where that label is, if it could also be speech


def hide(text: str) -> str:
    return re.sub(r"\S", HIDDEN, text)


def _named(found: re.Match[str]) -> str:
    return next(filter(None, found.groups()), "").strip()


@functools.lru_cache(maxsize=8192)
def scan_line(line: str) -> Line:
    line = re.sub("[\xa0\u2009\u202f]", " ", line)
    if found := re.fullmatch(_WHOLE_LINE, line):
        return Line(hide(line), _named(found))
    opening = found[0] if (found := re.match(_OPENING, line)) else ""
    rest, speaker, lead = line[len(opening) :], "", None
    if found := re.match(_SURE_LABEL, rest):
        opening, rest, speaker = opening + found[0], rest[found.end() :], _named(found)
    elif found := re.match(_LABEL, rest):
        speaker, lead = _named(found), (len(opening), len(opening) + found.end())
    elif found := re.match(rf"\[(?!{SOUND_NOTE}\])({NAME}|{ROLE})\] +\S", rest):
        speaker = found[1]
    if any(character.isalnum() or character == ">" for character in opening):
        opening = hide(opening)
    return Line(opening + re.sub(_ANYWHERE, lambda found: hide(found[0]), rest), speaker, lead)
