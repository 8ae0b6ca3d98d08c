"""Transcripts with a row to a passage: CSV and TSV, Audacity's labels, and what Whisper prints."""

import csv
import io
import re
from collections.abc import Iterator

from retake.text.formats.passages import Passage, in_seconds, speaker_named, transcript_of, with_inline_speakers
from retake.text.times import CLOCK, Transcript, clock_seconds

_TIME = re.compile(rf"{CLOCK}|\d+(?:[.,]\d+)?")
_PRINTED = re.compile(rf"^\[({CLOCK}) --> ({CLOCK})\](?:  ?|$)", re.MULTILINE)
_SPACED = re.compile(rf"^(\S.{{0,40}}?) {{2,}}({CLOCK}) {{2,}}(?=\S)", re.MULTILINE)  # Rev AI's text
_HEADS = {
    "text": r"text|transcript(?:ion)?|content|body|dialog(?:ue)?|sentence|utterance|caption|words?",
    "start": r"(?:start|begin|from|in|time)(?:[ _]?(?:time|code|stamp|ms|s|sec|seconds))*(?: ?\(\w+\))?",
    "speaker": r"speaker(?:[ _]?(?:name|label|id))?|name|who",
}
_FURTHEST_HEAD = 6  # rows
_TIMED_SHARE = 0.8


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    if delimiter != "\t":
        return filter(any, csv.reader(io.StringIO(text), delimiter=delimiter))
    # Whisper and Audacity do not quote, so a lone quotation mark must not swallow the rows after it.
    tabbed = _SPACED.sub("\\1\t\\2\t", _PRINTED.sub("\\1\t\\2\t", text))
    rows = (line.split("\t") for line in tabbed.split("\n") if line.strip())
    return ([re.sub(r'\A"(.*)"\Z', lambda inner: inner[1].replace('""', '"'), cell) for cell in row] for row in rows)


def _columns(row: list[str]) -> dict[str, int]:
    """Empty unless the row is a head."""
    columns = {
        name: index
        for index, cell in reversed(list(enumerate(row)))
        for name, head in _HEADS.items()
        if re.fullmatch(head, cell.strip(), re.IGNORECASE)
    }
    return columns if "text" in columns and len(columns) > 1 else {}


def _seconds(cell: str) -> float | None:
    return clock_seconds(cell.strip()) if _TIME.fullmatch(cell.strip()) else None


def _under_head(head: list[str], rows: list[list[str]], delimiter: str) -> Iterator[Passage]:
    columns = _columns(head)
    for row in rows:
        if columns["text"] == len(head) - 1:  # its commas may not have been quoted
            row = [
                *row[: len(head) - 1],
                delimiter.join(row[len(head) - 1 :]).rstrip(delimiter * (len(row) > len(head))),
            ]
        cells = {name: row[index] for name, index in columns.items() if index < len(row)}
        if not _columns(row):
            yield Passage(cells.get("text", ""), speaker_named(cells.get("speaker")), _seconds(cells.get("start", "")))


def _headless(row: list[str], delimiter: str) -> Passage | None:
    """One or two times, perhaps a speaker, and the text. A lone number is more likely that of a line than a time."""
    times = [index for index, cell in enumerate(row[:-1][:3]) if _TIME.fullmatch(cell.strip())]
    if not times or (len(times) == 1 and (delimiter != "\t" or row[times[0]].strip().isdigit())):
        return None
    names = [cell for index, cell in enumerate(row[:-1]) if index not in times]
    if len(names) > 1 or (delimiter != "\t" and row[times[0]].strip().isdigit()):
        return None
    return Passage(row[-1], speaker_named(names[0]) if names else None, _seconds(row[times[-2:][0]]))


def _passages(text: str) -> list[Passage] | None:
    for delimiter in "\t,;":
        try:
            rows = [row for row in _rows(text, delimiter) if row[0] != "\\"]  # Audacity's range of frequencies
        except csv.Error:
            continue
        for index, row in enumerate(rows[:_FURTHEST_HEAD]):
            if _columns(row) and any(len(later) >= len(row) for later in rows[index + 1 : index + 3]):
                return list(_under_head(row, rows[index + 1 :], delimiter))
        found = [_headless(row, delimiter) for row in rows]
        if sum(map(bool, found)) > _TIMED_SHARE * len(rows):
            return [passage or Passage(delimiter.join(row)) for passage, row in zip(found, rows, strict=True)]
    return None


def is_table(text: str) -> bool:
    return _passages(text) is not None


def table_text(text: str) -> Transcript:
    return transcript_of(with_inline_speakers(in_seconds(_passages(text) or [])))
