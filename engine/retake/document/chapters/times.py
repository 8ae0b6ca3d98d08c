"""Where chapters start in the output. They are held in the source's time, and follow their words."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

from retake.align.words import Word
from retake.audio.chapters import Chapter
from retake.document.patch import MOVED, Edit
from retake.document.tracks.renderer import Renderer
from retake.document.words import EditedWords, indices_centred

_WORDS_MATCHED = 5  # a word or two that are moved take no chapter with them


def _pasted(own: range, source: Sequence[Word], edits: Sequence[Edit], output: Renderer) -> tuple[int, int] | None:
    """If a chapter's opening words were moved: from the pause before them now, to the end of that edit."""
    index = bisect_right(edits, own.start, key=lambda edit: edit.replaced.stop)
    if not own or index == len(edits) or own.start not in edits[index].replaced:
        return None
    opening = [word.text for word in source[own.start : min(own.start + _WORDS_MATCHED, own.stop)]]
    for patch, (start, end) in zip(output.patches, output.spans, strict=True):
        texts = [word.text if MOVED in patch.methods_of(word) else "" for word in patch.words]
        for at in range(len(texts)):
            if texts[at : at + len(opening)] == opening:
                return start + ((patch.words[at - 1].end + patch.words[at].start) // 2 if at else 0), end
    return None


def heard_chapters(
    chapters: Sequence[Chapter], source: Sequence[Word], edits: Sequence[Edit], words: EditedWords, output: Renderer
) -> dict[int, Chapter]:
    """By their indices, in the order in which they are heard. One that has lost its words or its audio is left out."""
    edges = pairwise([*(chapter.start for chapter in chapters), output.recording.length])
    own = [indices_centred(source, start, end) for start, end in edges]
    pasted = {n: span for n, its in enumerate(own) if (span := _pasted(its, source, edits, output))}

    def start_of(n: int) -> int:
        start = output.output_time(chapters[n].start)
        first_word = output.output_time(source[own[n].start].start) if own[n] else start
        # Another chapter may have been pasted between this one's start and its words.
        return max([start, *(closes for opens, closes in pasted.values() if start <= opens <= first_word)])

    starts = sorted((pasted[n][0] if n in pasted else start_of(n), n) for n in range(len(chapters)))
    heard = {
        n: Chapter(start, chapters[n].title)
        for (start, n), (end, _) in pairwise([*starts, (output.length, 0)])
        if start < end and (indices_centred(words, start, end) or not own[n])
    }
    if heard and not chapters[0].start:  # the episode still opens with one
        first = next(iter(heard))
        heard[first] = heard[first]._replace(start=0)
    return heard
