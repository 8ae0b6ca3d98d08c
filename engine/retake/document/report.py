"""The list of every span that differs from the source."""

from collections.abc import Sequence
from typing import Any

from retake.align.words import Word
from retake.document.patch import Edit
from retake.document.words import EditedWords, indices_within
from retake.text.phonetics.phones import unstressed


def _covered(words: Sequence[Word], own: range, start: int, end: int) -> Sequence[Word]:
    """An edit's own words, and any that lie wholly in its span, as another speaker's may."""
    within = indices_within(words, start, end)
    ranges = [each for each in (own, within) if each] or [own]
    return words[min(each.start for each in ranges) : max(each.stop for each in ranges)]


def report(
    source: Sequence[Word], edits: Sequence[Edit], words: EditedWords, spans: Sequence[tuple[int, int]]
) -> dict[str, Any]:
    entries = []
    for edit, run, span in zip(edits, words.runs[1::2], spans, strict=True):
        patch = edit.patch
        old, new = _covered(source, edit.replaced, patch.start, patch.end), _covered(words, run.place, *span)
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
