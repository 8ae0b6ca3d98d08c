"""The text of SRT and WebVTT subtitles."""

import html
import re
from itertools import groupby

from retake.text.formats.passages import with_speakers

WORD_JOINER = "\u2060"  # invisible; it keeps what would be markup in SRT as text

_TIMES = re.compile(r"^[ \t]*\d[\d:.,]*[ \t]*--?>[ \t]*\d[\d:.,]*(?:[ \t]+\w+:\S+)*[ \t]*$", re.MULTILINE)
_VOICE = re.compile(r"<v(?:\.\S+)?\s+([^>]+)>")
_LINE_BREAK = re.compile(r"<br\s*/?>|\\N", re.IGNORECASE)
_MARKUP = re.compile(r"</?(?:[biucv]|font|lang|ruby|rt|span)(?:[.\s][^<>]*)?>|<\d[\d:.]+>|\{\\[^}]*\}", re.IGNORECASE)
_WORD_TIMES = re.compile(r"<\d[\d:.]+><c>")
_WEB_BLOCKS = re.compile(r"\n\n+(?:NOTE|STYLE|REGION)\b(?:.|\n(?!\n))*")
_WEB_NAME = re.compile(r"\n[ \t]*\n[^\n]*\n\Z")
_NUMBER = re.compile(r"\n[ \t]*\d+\s*\Z")


def is_subtitles(text: str) -> bool:
    return bool(_TIMES.search(text)) or text.lstrip().startswith("WEBVTT")


def _line(line: str) -> tuple[str | None, str]:
    voice = _VOICE.search(line)
    words = html.unescape(_MARKUP.sub("", _LINE_BREAK.sub(" ", line))).replace(WORD_JOINER, "")
    return voice and voice[1], words.strip()


def subtitles_text(text: str) -> str:
    web = text.lstrip().startswith("WEBVTT")
    *cues, last = _TIMES.split("\n" + (_WEB_BLOCKS.sub("", text) if web else text))
    # The number or the name of a cue stands above its times, and so at the end of the cue before.
    header, *cues = [*((_WEB_NAME if web and _WEB_NAME.search(cue) else _NUMBER).sub("", cue) for cue in cues), last]
    titles = [] if web else [f"# {line.strip()}" for line in header.split("\n") if line.strip()]
    lines = [line for cue in cues for line in map(_line, cue.split("\n")) if line[1]]
    if _WORD_TIMES.search(text):  # automatic captions roll up, showing each line two or three times
        lines = [line for line, _ in groupby(lines)]
    return "\n".join([*titles, with_speakers(lines)])
