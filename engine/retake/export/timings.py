"""Writing an alignment as JSON, a Praat TextGrid or subtitles."""

import json
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from retake.align.words import Word
from retake.errors import RetakeError
from retake.export.subtitles import Timed, subtitles
from retake.files import replacing, write_text
from retake.text.tokens import tokenise

_SUFFIXES = (".json", ".textgrid", ".srt", ".vtt")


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


def _write_json(path: Path, text: str, words: Sequence[Word], rate: int, gaps: Sequence[tuple[int, int]]) -> None:
    entries = [
        {"text": timed.text, "start": round(timed.start, 3), "end": round(timed.end, 3)}
        | ({"unsure": True} if any(words[index].unsure for index in token.words) else {})
        for token, timed in zip(tokenise(text), time_tokens(text, words, rate), strict=True)
    ]
    spans = [{"start": round(start / rate, 3), "end": round(end / rate, 3)} for start, end in gaps]
    write_text(path, json.dumps({"words": entries, "gaps": spans}, indent=1, ensure_ascii=False) + "\n")


def _write_textgrid(path: Path, tokens: list[Timed], words: Sequence[Word], rate: int, length: int) -> None:
    from praatio import textgrid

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


def check_timings_name(path: Path, also: str = "") -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise RetakeError(f"Cannot tell what to write to {path}: end the name in {also}.json, .TextGrid, .srt or .vtt.")


def write_timings(
    path: Path, text: str, words: Sequence[Word], rate: int, length: int, gaps: Sequence[tuple[int, int]] = ()
) -> None:
    check_timings_name(path)
    tokens = time_tokens(text, words, rate)
    suffix = path.suffix.lower()
    if suffix == ".json":
        _write_json(path, text, words, rate, gaps)
    elif suffix == ".textgrid":
        _write_textgrid(path, tokens, words, rate, length)
    else:
        write_text(path, subtitles(tokens, web=suffix == ".vtt"))
