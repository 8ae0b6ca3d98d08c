"""A document as text: its transcript, subtitles, and labels for the edits."""

import re
from pathlib import Path

from retake.display.summary import summary
from retake.document.document import Document
from retake.export.timings import write_timings
from retake.files import check_destination, write_text
from retake.text.markup import as_written


def plain_text(document: Document) -> str:
    """Without respellings, or the spaces that deletions left doubled."""
    return re.sub(r"(?<=[a-z,]) {2,}(?=[^\d\s])", " ", as_written(document.text)).rstrip() + "\n"


def export_text(document: Document, path: Path) -> None:
    check_destination(path, document.recording.path)
    write_text(path, plain_text(document))


def export_subtitles(document: Document, path: Path) -> None:
    """SRT or WebVTT, by the name's ending."""
    check_destination(path, document.recording.path)
    write_timings(path, document.text, document.words, document.rate, document.length)


def export_labels(document: Document, path: Path) -> None:
    """An Audacity label track, with a label over each edit."""
    check_destination(path, document.recording.path)
    lines = []
    for index, (start, end) in enumerate(document.patch_spans):
        text = f"{', '.join(document.patches[index].methods)}: {summary(document, index)}"
        lines.append(f"{start / document.rate:.6f}\t{end / document.rate:.6f}\t{text}\n")
    write_text(path, "".join(lines))
