"""Reading transcripts and other text files as people save them."""

import codecs
import html
import re
from pathlib import Path

from retake.errors import RetakeError

TRANSCRIPT_SUFFIXES = (".txt", ".srt", ".vtt", ".docx", ".json", ".TextGrid", ".md")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CUE_TIMES = re.compile(r"^\s*[\d:.,]+\s*-->\s*[\d:.,]+.*$", re.MULTILINE)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b]")
# Pieces of UTF-8, or runs of letters from another code page.
_NOT_ENGLISH_CP1252 = re.compile(rb"[\xc2\xc3\xe2][\x80-\xbf]|[\xa1-\xff]{3}|[\x81-\x83]")


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for half, encoding in ((data[1::2], "utf-16-le"), (data[::2], "utf-16-be")):
        if half.count(0) > len(half) / 2:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Windows saves English as cp1252. Anything else is left to fail as UTF-8, rather than be misread.
        return "utf-8" if _NOT_ENGLISH_CP1252.search(data) else "cp1252"
    return "utf-8"


def read_text(path: Path) -> str:
    not_text = RetakeError(f"{path} is not a plain text file: save it as UTF-8 text.")
    try:
        data = path.read_bytes()
        text = data.decode(_encoding_of(data))
    except OSError as error:
        raise RetakeError(f"Cannot read {path} ({error.strerror}): check the path.") from error
    except UnicodeDecodeError as error:
        raise not_text from error
    if _CONTROL.search(text) or text.startswith(("{\\rtf", "%PDF")):
        raise not_text
    return re.sub(r"\r\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a")


def _cue_texts(subtitles: str) -> str:
    cues = (_CUE_TIMES.split(block, maxsplit=1) for block in re.split(r"\n\s*\n", subtitles))
    text = "\n".join(cue[1].strip() for cue in cues if len(cue) == 2)
    return html.unescape(re.sub(r"<(?!\u2060)[^>]*>|\{\\[^}]*\}", "", text)).replace("\u2060", "")


def read_transcript(path: Path) -> str:
    """The words of a text file, or of SRT or WebVTT subtitles."""
    text = read_text(path)
    return (_cue_texts(text) if _CUE_TIMES.search(text) else text).strip()
