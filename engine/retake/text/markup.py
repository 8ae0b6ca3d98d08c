"""What a text holds besides speech: asides, which are kept but not said, and respellings, as in `SQL{sequel}`."""

import re
from collections.abc import Iterable

TOKEN = re.compile(r"(?:[^\s{]++|\{[^{}\n]*\}|\{)++")
RESPELLING = re.compile(r"\{([^{}\n]*)\}")
HIDDEN = "\0"  # stands for each character of an aside

_SECONDS = r":[0-5]\d(?:[.,]\d{1,3})?"
_STAMP = rf"\d{{1,3}}(?::[0-5]\d)?{_SECONDS}"
_SURE_STAMP = rf"(?:\d{{1,2}}:[0-5]\d|00?){_SECONDS}"  # no time of day is written so
_STAMPS = rf"{_STAMP}(?:\s*(?:-->|[-–—])\s*{_STAMP})?"
_BRACKETED_STAMPS = rf"[(\[]{_STAMPS}[)\]]"
_NAME_PART = r"[A-ZÀ-ÖØ-ÞĀ-Ž][\w.'’-]*"
_NAME = rf"{_NAME_PART}(?: (?:{_NAME_PART}|#?\d{{1,2}}|van|von|der?|\([\w ]+\))){{0,3}}"
_ROLE = r"(?i:(?:speaker|host|guest|narrator|interviewe[re])[ _]?\d*)"
_SOUND = (
    r"(?i:laugh\w*|chuckl\w+|giggl\w+|sigh(?:s|ing)?|cough\w*|applause|cheer(?:s|ing)|music|inaudible|unintelligible"
    r"|indistinct|cross-?talk|silence|pause|clears throat|sniff\w*|gasps?|noise)"
)
_SOUND_NOTE = rf"(?:\w+ ){{0,2}}{_SOUND}(?: [\w:]+){{0,2}}"
_NOT_A_TIME_OF_DAY = r"(?=\s*$|\s+(?![ap]\.?m\b|[AP]\.?M\b)[^a-z\s]|\t)"

# Left to `re` to compile on first use, so that the window starts sooner.
_WHOLE_LINE = (
    r"\s*(?:#{1,6} .*"  # a Markdown heading
    rf"|{_NAME}(?:\s{{2,}}|\t)(?:{_STAMPS})|(?:{_ROLE}|{_NAME_PART}(?: {_NAME_PART}){{1,3}}) {_STAMPS}"
    rf"|{_NAME}\s+(?:{_SURE_STAMP}|{_BRACKETED_STAMPS})|{_ROLE})\s*"
)
_LINE_OPENING = (
    rf"\s*(?:>>+\s*|[-–—]\s+)?(?:(?:{_BRACKETED_STAMPS}|{_STAMPS}{_NOT_A_TIME_OF_DAY}|0\d{_SECONDS}(?!\S))[\s|–—-]*)?"
    rf"(?:\**(?:{_NAME}|{_ROLE})\**(?:\s*{_BRACKETED_STAMPS})?\s?:\**(?![\d/]))?"
)
_ANYWHERE = (
    r"(?=[\[(*<\d♩♪♫♬])"  # only for speed
    rf"(?:\[[^\[\]]*\]|\({_SOUND_NOTE}\)|\*{_SOUND_NOTE}\*|<{_SOUND_NOTE}>|{_BRACKETED_STAMPS}"
    rf"|(?<![\w:]){_SURE_STAMP}(?![\w:])|[♩♪♫♬])"
)
_ANNOUNCED_TITLE = re.compile(r"(?:title|transcript(?:ion)?|(?:episode|ep\.?) ?#?\d+)\s*(?:$|[:|–—-])", re.IGNORECASE)
_TITLE_OPENING = re.compile(r"(?:transcript(?:ion)?|interview with|episode #?\d+)\b", re.IGNORECASE)
_LONGEST_TITLE = 14  # words
_AROUND_A_WORD = re.compile(r"(.*?)([.,;:!?…\"'”’)—–]*)\Z", re.DOTALL)


def _is_title(line: str, following: list[str]) -> bool:
    """A title says that it is one, or is set apart from the text and written like one."""
    words, rest = line.split(), next(filter(str.strip, following), "")
    if not rest or len(words) > _LONGEST_TITLE or line.endswith((".", ",")):
        return False
    if _ANNOUNCED_TITLE.match(line) or re.fullmatch(r"\s*(?:={3,}|-{3,})\s*", following[0]):
        return True
    capitalised = line[0].isupper() and not any(word[0].islower() for word in words if len(word) > 4)
    long_words = any(len(word) > 4 for word in words[1:]) or len(words) == 1
    like_a_title = capitalised and long_words and not rest.isupper() and not line.endswith(("?", "!"))
    return not following[0].strip() and (like_a_title or bool(_TITLE_OPENING.match(line)))


def _hide(found: re.Match[str]) -> str:
    return re.sub(r"\S", HIDDEN, found[0])


def _hide_in_line(line: str) -> str:
    if found := re.fullmatch(_WHOLE_LINE, line):
        return _hide(found)
    opening = re.match(_LINE_OPENING, line)
    if opening and any(character.isalnum() or character == ">" for character in opening[0]):
        line = _hide(opening) + line[opening.end() :]
    return re.sub(_ANYWHERE, _hide, line)


def lines_with_asides_hidden(text: str) -> list[str]:
    """Each line keeps its length and its spaces."""
    lines = re.sub("[\xa0\u2009\u202f]", " ", text).split("\n")
    hidden = [_hide_in_line(line) for line in lines]
    first = next((number for number, line in enumerate(lines) if line.strip()), None)
    if first is not None and _is_title(lines[first].strip(), lines[first + 1 :]):
        hidden[first] = re.sub(r"\S", HIDDEN, lines[first])
    return hidden


def with_speakers(lines: Iterable[tuple[object, str]]) -> str:
    """Join lines that each name their speaker, or None, with a label wherever the speaker changes."""
    written, current = [], None
    for speaker, line in lines:
        if speaker is not None and speaker != current:
            name, current = re.sub(r"[\[\]\s]+", " ", str(speaker)).strip(), speaker
            line = f"{name}: {line}" if re.fullmatch(f"{_NAME}|{_ROLE}", name) else f"[{name}] {line}"
        written.append(line)
    return "\n".join(written)


def as_written(text: str) -> str:
    """Without respellings, as a reader should see it."""
    return RESPELLING.sub("", text)


def respelt(token: str, respelling: str) -> str:
    """`token`, to be said as `respelling`; or in the usual way, if that is empty."""
    respelling = " ".join(re.sub("[{}]", "", respelling).split())
    return _AROUND_A_WORD.sub(
        lambda parts: f"{parts[1]}{{{respelling}}}{parts[2]}" if respelling else parts[0], as_written(token), count=1
    )
