"""The JSON that Whisper and its relatives write, and that `retake align` does."""

import json
import re
from typing import Any

from retake.text.formats.passages import with_speakers

_LISTS = ("segments", "transcription", "chunks", "words")  # Whisper and WhisperX; whisper.cpp; Transformers; Retake
_PREAMBLE = r"(?:\s*(?:```|//|#).*\n)*"  # a code fence or comments, which it has when copied from a page
_OPENING = re.compile(_PREAMBLE + r'\s*(?:\[\s*)?\{\s*"')


def is_json(text: str) -> bool:
    return bool(_OPENING.match(text))


def _said(entry: Any) -> str:
    said = entry.get("text", entry.get("word")) if isinstance(entry, dict) else None
    if not isinstance(said, str):
        raise ValueError('it has no "text"')
    return " ".join(said.split())


def json_text(text: str) -> str:
    """Raises ValueError if it is not such JSON."""
    content = json.loads(re.sub(rf"\A{_PREAMBLE}|```\s*\Z", "", text))
    entries = content if isinstance(content, list) else next(filter(None, map(content.get, _LISTS)), [content])
    if not isinstance(entries, list):
        raise ValueError("it lists no segments")
    lines = list(map(_said, entries))
    if isinstance(content, dict) and entries is content.get("words"):
        return _said(content) if "text" in content else " ".join(lines)
    return with_speakers((entry.get("speaker"), line) for entry, line in zip(entries, lines, strict=True) if line)
