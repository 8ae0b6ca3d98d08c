"""Timed text as SRT or WebVTT subtitles."""

import html
import re
from collections.abc import Sequence
from typing import NamedTuple

from retake.audio.time import clock_time
from retake.text.formats.cues import WORD_JOINER
from retake.text.markup import as_written

_CUE_CHARACTERS = 42
_CUE_PAUSE_SECONDS = 0.7


class Timed(NamedTuple):
    start: float
    end: float
    text: str
    speaker: str = ""


def _continues(cue: Timed, token: Timed) -> bool:
    return (
        cue.speaker == token.speaker
        and len(cue.text) + len(token.text) < _CUE_CHARACTERS
        and token.start - cue.end < _CUE_PAUSE_SECONDS
        and not cue.text.endswith((".", "?", "!"))
    )


def _cues(tokens: Sequence[Timed]) -> list[Timed]:
    """Text that takes no time, such as a speaker's label, goes with the words after it; punctuation, before."""
    cues: list[Timed] = []
    waiting: list[str] = []
    for token in tokens:
        text = as_written(token.text)
        if token.start == token.end and (waiting or not cues or any(map(str.isalnum, text))):
            waiting.append(text)
            continue
        token, waiting = token._replace(text=" ".join([*waiting, text])), []
        if cues and (token.start == token.end or _continues(cues[-1], token)):
            cues[-1] = cues[-1]._replace(end=max(cues[-1].end, token.end), text=f"{cues[-1].text} {token.text}")
        else:
            cues.append(token)
    if cues and waiting:
        cues[-1] = cues[-1]._replace(text=" ".join([cues[-1].text, *waiting]))
    return sorted(cues, key=lambda cue: cue.start)  # people talk over each other


def _as_text(text: str, web: bool) -> str:
    """SRT has no escapes, so an invisible character breaks up whatever a player would take for markup."""
    return (
        html.escape(text, quote=False)
        if web
        else re.sub(r"(?<=<)|(?<=&)(?=[\w#])|(?<=--)(?=>)|(?<=\{)(?=\\)", WORD_JOINER, text)
    )


def subtitles(tokens: Sequence[Timed], web: bool) -> str:
    """WebVTT if `web`, and otherwise SRT."""
    point = "." if web else ","
    blocks = ["WEBVTT\n"] if web else []
    for number, cue in enumerate(_cues(tokens), 1):
        voice = f"<v {_as_text(cue.speaker, web)}>" if web and cue.speaker else ""
        times = f"{clock_time(cue.start, point)} --> {clock_time(cue.end, point)}"
        blocks.append(f"{number}\n{times}\n{voice}{_as_text(cue.text, web)}\n")
    return "\n".join(blocks)
