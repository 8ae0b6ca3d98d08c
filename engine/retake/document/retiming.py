"""Changing a document's words and their times, and none of its audio."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from retake.align.placement import spread
from retake.align.words import Word, word_between
from retake.audio.time import to_samples
from retake.document.document import Document
from retake.document.patch import Edit, Patch
from retake.document.words import said_as, with_edges
from retake.text.diff import diff_words

_SHORTEST_WORD_SECONDS = 0.02
_MOST_READINGS = 3


def _runs_for(document: Document, replaced: range, words: Sequence[Word]) -> list[int]:
    """The run that each new word joins: an edit's if it lies among that edit's words."""
    known = document.words
    if [word.text for word in words] == [word.text for word in known[replaced.start : replaced.stop]]:
        return [known.run_of(index) for index in replaced]

    def extent(edit: int) -> tuple[int, int]:
        place, middle = document.place_of(edit), sum(document.patch_spans[edit]) // 2
        return (known[place[0]].start, known[place[-1]].end) if place else (middle, middle)

    def run_at(sample: int) -> int:
        edit = bisect_left(range(len(document.edits)), sample + 1, key=lambda edit: extent(edit)[1])
        return 2 * edit + (edit < len(document.edits) and extent(edit)[0] <= sample)

    lowest = known.run_of(replaced.start - 1) if replaced.start else 0
    highest = known.run_of(replaced.stop)
    return [min(max(run_at((word.start + word.end) // 2), lowest), highest) for word in words]


def _warped(words: Sequence[Word], take: Patch, other: Patch) -> tuple[Word, ...]:
    """Words that are timed in one take, at the same points of another that says the same."""
    here, there = ([edge for word in each.words for edge in (word.start, word.end)] for each in (take, other))
    return tuple(with_edges(word, np.interp(word.edges, here, there)) for word in words)


def _saying(edit: Edit, words: tuple[Word, ...], first: int) -> Edit:
    """With other words in its chosen take, and moved to replace from the source's word `first`."""
    if first != edit.replaced.start:
        edit = replace(edit, replaced=range(first, first + len(edit.replaced)))
    if words == edit.patch.words:
        return edit
    patch = replace(edit.patch, words=words)
    if [word.text for word in words] == [word.text for word in edit.patch.words]:
        return replace(edit, patches=tuple(patch if other is edit.patch else other for other in edit.patches))
    if not words or not edit.patch.words or any(len(other.words) != len(edit.patch.words) for other in edit.patches):
        return replace(edit, patches=(patch,), chosen=0)
    warped = (replace(other, words=_warped(words, edit.patch, other)) for other in edit.patches)
    return replace(edit, patches=tuple(patch if n == edit.chosen else other for n, other in enumerate(warped)))


def with_words(document: Document, replaced: range, words: Sequence[Word]) -> Document:
    """With `words`, timed in the output, for those `replaced`. The caller brings `text` up to date."""
    homes, old = _runs_for(document, replaced, words), document.source_words
    source: list[Word] = []
    edits: list[Edit] = []
    for number, run in enumerate(document.words.runs):
        added = [word.moved(-run.shift) for word, home in zip(words, homes, strict=True) if home == number]
        before, after = run.words[: max(replaced.start - run.first, 0)], run.words[max(replaced.stop - run.first, 0) :]
        if number % 2:
            edit = document.edits[number // 2]
            edits.append(_saying(edit, (*before, *added, *after), len(source)))
            source += old[edit.replaced.start : edit.replaced.stop]
            continue
        # The source's words must stay clear of those that edits hide, which may come back.
        following = document.edits[number // 2].replaced.start if number // 2 < len(document.edits) else len(old)
        earliest = source[-1].end if source else 0
        latest = max(old[following].start if following < len(old) else document.recording.length, earliest)
        source += [*before, *(with_edges(word, np.clip(word.edges, earliest, latest)) for word in added), *after]
    return replace(document, source_words=old if tuple(source) == old else tuple(source), edits=tuple(edits))


def respell(document: Document, replaced: range, texts: Sequence[str]) -> Document:
    """The same stretch of sound, divided among `texts`. New words with no sound to share take no time."""
    old = document.words[replaced.start : replaced.stop]
    if not old:
        at = document.words[replaced.start - 1].end if replaced.start else 0
        neighbour = document.words[max(replaced.start - 1, 0) : max(replaced.start, 1)]
        return with_words(document, replaced, said_as(spread(texts, at, at), neighbour))
    new = spread(texts, old[0].start, old[-1].end) if texts else []
    edges = [*(edge for word in old for edge in word.edges[:-1]), old[-1].end]
    if len(edges) - 1 == sum(len(word.phones) for word in new):
        firsts = np.cumsum([0, *(len(word.phones) for word in new)])
        new = [word_between(word.text, word.phones, edges[first:]) for word, first in zip(new, firsts, strict=False)]
    unsure = any(was.unsure for was in old)
    return with_words(document, replaced, [replace(word, unsure=unsure) for word in said_as(new, old)])


def reconcile(document: Document) -> Document:
    """With a word for each that its text speaks, however the two were split when they were put together."""
    for _ in range(_MOST_READINGS):  # what is a label depends on the words, and so may change with them
        spoken, said = document.typed.spoken, document.words.texts()
        for change in reversed(diff_words(said, spoken) if said != spoken else ()):
            document = respell(document, change.old, spoken[change.new.start : change.new.stop])
    return document


def _stretched(word: Word, start: int, end: int) -> Word:
    shares = np.cumsum([0, *word.lengths]) if word.end > word.start else np.arange(len(word.lengths) + 1)
    return with_edges(word, start + shares * (end - start) // max(shares[-1], 1))


def move_edge(document: Document, index: int, is_end: bool, sample: int) -> Document:
    """With a word's start or end as near `sample` as it can go. A neighbour that touches it, or is met, follows."""
    words, shortest = document.words, to_samples(_SHORTEST_WORD_SECONDS, document.rate)
    left, right = (index, index + 1) if is_end else (index - 1, index)
    earlier, later = words[left] if left >= 0 else None, words[right] if right < len(words) else None
    lowest = min(earlier.start + shortest, earlier.end) if earlier else 0
    highest = max(later.end - shortest, later.start) if later else document.length
    sample = min(max(sample, lowest), highest)
    touching = bool(earlier and later and earlier.end == later.start)
    if earlier and (is_end or touching or sample < earlier.end):
        earlier = replace(_stretched(earlier, earlier.start, sample), unsure=earlier.unsure and not is_end)
    if later and (not is_end or touching or sample > later.start):
        later = replace(_stretched(later, sample, later.end), unsure=later.unsure and is_end)
    moved = [word for word in (earlier, later) if word]
    return with_words(document, range(max(left, 0), max(left, 0) + len(moved)), moved)
