"""The text of SRT and WebVTT subtitles."""

import html
import re
from collections.abc import Sequence

from retake.text.formats.passages import Passage, speaker_named, transcript_of, with_inline_speakers
from retake.text.formats.repeats import without_highlights, without_rolling
from retake.text.formats.turns import are_names
from retake.text.times import Transcript, clock_seconds

WORD_JOINER = "\u2060"  # invisible; it keeps what would be markup in SRT as text

_TIMES = re.compile(r"^[ \t]*(\d[\d:.,]*)[ \t]*--?>[ \t]*\d[\d:.,]*(?:[ \t]+\w+:\S+)*[ \t]*$", re.MULTILINE)
_VOICE = re.compile(r"<v(?:\.\S+)?\s+([^>]+)>")
_LINE_BREAK = re.compile(r"<br\s*/?>|\\N", re.IGNORECASE)
_MARKUP = re.compile(r"</?(?:[biucv]|font|lang|ruby|rt|span)(?:[.\s][^<>]*)?>|<\d[\d:.]+>|\{\\[^}]*\}", re.IGNORECASE)
_WEB_BLOCKS = re.compile(r"\n\n+(?:NOTE|STYLE|REGION)\b(?:.|\n(?!\n))*")
_WEB_NAME = re.compile(r"\n[ \t]*\n[^\n]*\n\Z")
_NUMBER = re.compile(r"\n[ \t]*\d+\s*\Z")


def is_subtitles(text: str) -> bool:
    return bool(_TIMES.search(text)) or text.lstrip().startswith("WEBVTT")


def _plain(cue: str) -> str:
    lines = html.unescape(_MARKUP.sub("", _LINE_BREAK.sub(" ", cue))).replace(WORD_JOINER, "").split("\n")
    return "\n".join(line.rstrip() for line in lines if line.strip())


def _voices(cue: str, time: str) -> list[tuple[Passage, int]]:
    """What each voice says in the cue, and where its highlighting ends."""
    start = clock_seconds(time) if re.fullmatch(r"\d+(?::\d+)*(?:[.,]\d+)?", time) else None
    parts = [None, *_VOICE.split(cue)]
    return [
        (Passage(words, speaker_named(voice and html.unescape(voice)), start), len(_plain(marked.rpartition("</")[0])))
        for voice, marked in zip(parts[::2], parts[1::2], strict=True)
        if marked and (words := _plain(marked))
    ]


def _with_names_above(cues: Sequence[Passage]) -> Sequence[Passage]:
    """Teams has put the speaker on each cue's first line."""
    parts = [cue.text.partition("\n") for cue in cues]
    if not all(rest for _, _, rest in parts) or not are_names([first for first, _, _ in parts]):
        return cues
    return [Passage(rest, speaker_named(name), cue.start) for cue, (name, _, rest) in zip(cues, parts, strict=True)]


def subtitles_text(text: str) -> Transcript:
    web = text.lstrip().startswith("WEBVTT")
    parts = _TIMES.split("\n" + (_WEB_BLOCKS.sub("", text) if web else text))
    *blocks, last = parts[::2]
    # The number or the name of a cue stands above its times, and so at the end of the cue before.
    header, *blocks = [
        *((_WEB_NAME if web and _WEB_NAME.search(cue) else _NUMBER).sub("", cue) for cue in blocks),
        last,
    ]
    voices = [voice for cue, time in zip(blocks, parts[1::2], strict=True) for voice in _voices(cue, time)]
    cues = without_rolling(_with_names_above(without_highlights(voices)))
    return transcript_of(with_inline_speakers(cues), [] if web else header.split("\n"))
