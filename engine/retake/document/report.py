"""The list of every span that differs from the source."""

from collections.abc import Sequence
from typing import Any

from retake.align.words import Word
from retake.document.patch import Edit
from retake.text.phonetics.phones import unstressed


def report(source: Sequence[Word], edits: Sequence[Edit], spans: Sequence[tuple[int, int]]) -> dict[str, Any]:
    entries = []
    for edit, span in zip(edits, spans, strict=True):
        patch = edit.patch
        old, new = source[edit.replaced.start : edit.replaced.stop], patch.words
        entry = {
            "old": " ".join(word.text for word in old),
            "new": " ".join(word.text for word in new),
            "phones": " ".join(unstressed(phone) for word in new for phone in word.phones),
            "source": [int(patch.start), int(patch.end)],
            "output": [int(edge) for edge in span],
            "methods": list(patch.methods),
        }
        entries.append(entry | ({"notes": list(patch.notes)} if patch.notes else {}))
    return {"edits": entries}
