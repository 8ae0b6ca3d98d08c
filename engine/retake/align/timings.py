"""Writing an alignment as JSON, a Praat TextGrid or subtitles."""

import html
import json
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from praatio import textgrid

from retake.align.words import Word
from retake.errors import RetakeError
from retake.files import replacing, write_text
from retake.text.tokens import tokenise

_SUFFIXES = (".json", ".textgrid", ".srt", ".vtt")
_CUE_CHARACTERS = 42
_CUE_PAUSE_SECONDS = 0.7


class Timed(NamedTuple):
    start: float
    end: float
    text: str


def time_tokens(text: str, words: Sequence[Word], rate: int) -> list[Timed]:
    """An entry for each token as typed. Bare punctuation takes no time."""
    timed: list[Timed] = []
    for token in tokenise(text):
        if token.words:
            timed.append(Timed(words[token.words[0]].start / rate, words[token.words[-1]].end / rate, token.text))
        else:
            at = timed[-1].end if timed else words[0].start / rate
            timed.append(Timed(at, at, token.text))
    return timed


def _cues(tokens: list[Timed]) -> list[Timed]:
    cues: list[Timed] = []
    for token in tokens:
        last = cues[-1] if cues else None
        if last and (
            token.start == token.end
            or last.start == last.end
            or (
                len(last.text) + len(token.text) < _CUE_CHARACTERS
                and token.start - last.end < _CUE_PAUSE_SECONDS
                and not last.text.endswith((".", "?", "!"))
            )
        ):
            cues[-1] = Timed(last.start, token.end, f"{last.text} {token.text}")
        else:
            cues.append(token)
    return cues


def _clock(seconds: float, point: str) -> str:
    whole, milliseconds = divmod(round(seconds * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{point}{milliseconds:03}"


def _subtitles(tokens: list[Timed], web: bool) -> str:
    point = "." if web else ","
    blocks = [
        f"{number}\n{_clock(cue.start, point)} --> {_clock(cue.end, point)}\n"
        f"{html.escape(cue.text, quote=False) if web else cue.text}\n"
        for number, cue in enumerate(_cues(tokens), 1)
    ]
    return "\n".join(["WEBVTT\n", *blocks] if web else blocks)


def _write_textgrid(path: Path, tokens: list[Timed], words: Sequence[Word], rate: int, length: int) -> None:
    phones = [
        Timed(start / rate, end / rate, phone)
        for word in words
        for phone, (start, end) in zip(word.phones, pairwise(word.edges), strict=True)
    ]
    grid = textgrid.Textgrid()
    for name, entries in (("words", tokens), ("phones", phones)):
        grid.addTier(textgrid.IntervalTier(name, [e for e in entries if e.end > e.start], 0, length / rate))
    with replacing(path) as scratch:
        grid.save(str(scratch), "long_textgrid", includeBlankSpaces=True)


def check_timings_name(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise RetakeError(f"Cannot tell what to write to {path}: end the name in .json, .TextGrid, .srt or .vtt.")


def write_timings(path: Path, text: str, words: Sequence[Word], rate: int, length: int) -> None:
    check_timings_name(path)
    tokens = time_tokens(text, words, rate)
    suffix = path.suffix.lower()
    if suffix == ".json":
        entries = [{"text": t.text, "start": round(t.start, 3), "end": round(t.end, 3)} for t in tokens]
        write_text(path, json.dumps({"words": entries}, indent=1, ensure_ascii=False) + "\n")
    elif suffix == ".textgrid":
        _write_textgrid(path, tokens, words, rate, length)
    else:
        write_text(path, _subtitles(tokens, web=suffix == ".vtt"))
