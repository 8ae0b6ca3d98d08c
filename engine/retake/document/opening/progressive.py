"""Opening a long recording a page at a time. Words that wait their turn are `pending`, at guessed times.

The document itself says what is left to do, so one that is saved halfway carries on when it is opened again.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, islice

from retake.align.beginning import align_beginning
from retake.align.cutting.pieces import Piece, cut_into_pieces
from retake.align.hearing import hear_piece
from retake.align.placement import Span, unplaced
from retake.align.recording import SCORING_SHARE, score_tracks, workers_for
from retake.align.wanted import Wanted, said_only, wanted_in
from retake.align.words import Word
from retake.audio.recording import Recording
from retake.document.document import Document
from retake.document.opening.aligning import align_document, together, words_to_align
from retake.progress import Progress, stage, unwatched

_PIECES_AT_ONCE = 6  # each placement makes the window lay its text out again


@dataclass(frozen=True, eq=False)
class Placed:
    """New times for some pending words. They are known by their guessed starts, which no edit elsewhere moves."""

    words: dict[tuple[int, str], Word | None]  # None for a speaker's label that was not said
    gaps: Sequence[Span] = ()
    # Undo's documents share their words, and must go on doing so. Each key is kept alive by its value.
    _done: dict[int, tuple[tuple[Word, ...], tuple[Word, ...], list[int]]] = field(default_factory=dict, repr=False)

    def _swapped(self, words: tuple[Word, ...]) -> tuple[tuple[Word, ...], list[int]]:
        """The words with their new times, and the indices of those that are dropped."""
        if id(words) not in self._done:
            swapped, dropped = [], []
            for index, word in enumerate(words):
                if (new := self.words.get((word.start, word.text), word) if word.pending else word) is None:
                    dropped.append(index)
                else:
                    swapped.append(new if new.speaker == word.speaker else replace(new, speaker=word.speaker))
            self._done[id(words)] = words, tuple(swapped), dropped
        return self._done[id(words)][1:]

    def into(self, document: Document) -> Document:
        """For any document that was made from the first page. Placements go in in the order in which they came."""
        words, dropped = self._swapped(document.source_words)
        if words == document.source_words:
            return document

        def shifted(index: int) -> int:
            return index - sum(each < index for each in dropped)

        spans = ((edit, range(shifted(edit.replaced.start), shifted(edit.replaced.stop))) for edit in document.edits)
        edits = tuple(
            edit if span.start == edit.replaced.start else replace(edit, replaced=span) for edit, span in spans
        )
        return replace(document, source_words=words, edits=edits, gaps=tuple(sorted([*document.gaps, *self.gaps])))


def first_page(
    audio: Recording | Sequence[Recording],
    text: str,
    aligner: str = "sphinx",
    progress: Progress = unwatched,
    anyway: bool = False,
) -> Document:
    """As `align_document`, but all of a long recording after its first minute or so is left to `placements`."""
    words, recording = words_to_align(text), together(audio, progress)
    if aligner != "sphinx" or not (begun := align_beginning(recording, words, progress)):
        return align_document(recording, text, aligner, progress, anyway=anyway)
    (first, gaps), stop = begun
    said = filter(None, said_only(words[: len(first)], first))
    return Document.aligned(recording, text, [*said, *unplaced(words[len(first) :], stop, recording.length)], gaps)


def _waiting(document: Document) -> Iterator[tuple[list[Word], list[Wanted]]]:
    """Each run of pending words. The transcript's times number the words as they were before any edit."""
    wanted = wanted_in(document.typed, timed="" if document.edits else document.text)
    for run in document.words.runs[::2]:
        for pending, own in groupby(zip(run.words, wanted[run.first :], strict=False), lambda pair: pair[0].pending):
            if pending:
                pairs = list(own)
                yield [word for word, _ in pairs], [text for _, text in pairs]


def placements(document: Document, near: Callable[[], int], progress: Progress = unwatched) -> Iterator[Placed]:
    """Aligns the pending words, always those next that lie nearest to the source's sample `near()`."""
    recording, runs = document.recording, list(_waiting(document))
    waiting: list[tuple[Piece, list[Word]]] = []
    with workers_for(recording, sum(words[-1].end - words[0].start for words, _ in runs)) as run:
        for number, (words, wanted) in enumerate(runs):
            watch = stage(progress, SCORING_SHARE * number / len(runs), SCORING_SHARE * (number + 1) / len(runs))
            scores = score_tracks(recording, words[0].start, words[-1].end, run, watch)
            pieces = cut_into_pieces(scores, wanted, words[-1].end)
            guesses = [unplaced(piece.words, piece.scores.start, piece.stop) for piece in pieces]
            waiting += zip(pieces, guesses, strict=True)
            yield Placed(dict(zip(map(_key, words), (word for own in guesses for word in own), strict=True)))
        count, begun = len(waiting), deque[tuple[Piece, list[Word]]]()

        def nearest_first() -> Iterator[tuple[Piece]]:
            while waiting:
                sample = near()
                distances = [max(piece.scores.start - sample, sample - piece.stop) for piece, _ in waiting]
                begun.append(waiting.pop(distances.index(min(distances))))
                yield (begun[-1][0],)

        results = run(hear_piece, nearest_first())
        while batch := list(islice(results, _PIECES_AT_ONCE)):
            found: dict[tuple[int, str], Word | None] = {}
            for placed in batch:
                piece, guessed = begun.popleft()
                found |= zip(map(_key, guessed), said_only(piece.words, placed.words), strict=True)
            progress(1 - (1 - SCORING_SHARE) * (len(waiting) + len(begun)) / count)
            yield Placed(found, [gap for placed in batch for gap in placed.gaps])


def _key(word: Word) -> tuple[int, str]:
    return word.start, word.text
