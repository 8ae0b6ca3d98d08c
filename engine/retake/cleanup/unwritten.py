"""Finding the fillers that a transcript leaves out."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from retake.align.words import Word
from retake.audio.recording import Recording
from retake.audio.signal import mix_down, resample
from retake.audio.stream import releasing
from retake.audio.threads import few_threads
from retake.audio.time import SPEECH_RATE, frames_to_samples
from retake.cleanup.fillers import HESITATION
from retake.cleanup.finding import Finding, in_context
from retake.cleanup.hesitations import Hesitation, hear_hesitations
from retake.document.document import Document
from retake.document.words import with_edges
from retake.progress import Progress, unwatched

_STRETCH_SECONDS = 15  # that are searched at once
_CONTEXT_WORDS = 4
_REACH_SECONDS = 3  # a filler is no further from a word

_heard: WeakKeyDictionary[Recording, dict[Hashable, list[Hesitation]]] = WeakKeyDictionary()


def _stretches(document: Document, words: Sequence[Word]) -> list[range]:
    """Runs of words, cut by the source's clock so that an edit changes only its own."""
    slots = [document.source_time(word.start) // (_STRETCH_SECONDS * document.rate) for word in words]
    firsts = [index for index, slot in enumerate(slots) if not index or slot != slots[index - 1]]
    return list(map(range, firsts, [*firsts[1:], len(words)]))


def _with_context(words: Sequence[Word], run: range, rate: int, length: int) -> tuple[range, int, int]:
    """With the words on each side, which a filler may have drawn out of place; and the samples of them all."""
    reach = _REACH_SECONDS * rate
    earliest, latest = words[run[0]].start - reach, words[run[-1]].start + 2 * reach
    around = range(max(run.start - _CONTEXT_WORDS, 0), min(run.stop + _CONTEXT_WORDS, len(words)))
    near = [index for index in around if earliest <= words[index].start <= latest]
    first, stop = near[0], near[-1] + 1
    opens, closes = words[first - 1].end if first else 0, words[stop].start if stop < len(words) else length
    return range(first, stop), max(opens, words[first].start - reach), min(closes, words[stop - 1].start + reach)


def _hesitations(document: Document, words: Sequence[Word], opens: int, closes: int) -> list[Hesitation]:
    phones, known = tuple(word.phones for word in words), _heard.setdefault(document.recording, {})
    pieces = document.pieces(opens, closes)
    key = phones, *((a, b) if own is document.recording else hash(own.samples[a:b].tobytes()) for own, a, b in pieces)
    if key not in known:
        with few_threads():
            speech = resample(mix_down(document.plain.read(opens, closes)), document.rate, SPEECH_RATE)
            known[key] = hear_hesitations(speech.astype(np.float64), phones)
    return known[key]


def _making_way(
    words: Sequence[Word], placed: dict[int, Word], at: int, start: int, end: int
) -> dict[int, Word] | None:
    """The words that must move to leave a span free before the word `at`, given where those that were heard belong.

    None if that would take the place of a word that is sure where it is.
    """
    moved = {}
    for indices, edge, later in ((range(at - 1, -1, -1), start, False), (range(at, len(words)), end, True)):
        for index in indices:
            if words[index].start >= edge if later else words[index].end <= edge:
                break
            word = placed.get(index, words[index])
            cleared = with_edges(word, np.clip(word.edges, *((edge, None) if later else (0, edge))))
            if not word.unsure and 2 * sum(cleared.lengths) < sum(word.lengths):
                return None
            moved[index], edge = cleared, cleared.end if later else cleared.start
    return moved


def _finding(document: Document, words: Sequence[Word], heard: Hesitation, first: int, opens: int) -> Finding | None:
    """`first` and `opens` are the word and the sample that it was heard from."""

    def sample(frame: int) -> int:
        return opens + frames_to_samples(frame, document.rate)

    at, start, end = first + heard.before, sample(heard.start), sample(heard.stop)
    around = range(max(at - _CONTEXT_WORDS, 0), min(at + _CONTEXT_WORDS, len(words)))
    written = (words[index] for index in around if HESITATION.fullmatch(words[index].text))
    if any(2 * (min(word.end, end) - max(word.start, start)) > end - start for word in written):
        return None
    placed = {
        first + index: replace(with_edges(words[first + index], np.array(list(map(sample, edges)))), reach=(0, 0))
        for index, edges in heard.words.items()
    }
    if (moved := _making_way(words, placed, at, start, end)) is None:
        return None
    nearby = (moved.get(index, words[index]) for index in around)
    alone = not any(word.heard[0] < end and start < word.heard[1] for word in nearby if not word.unsure)
    label = in_context(document.typed, range(at, at), heard.text)
    return Finding(
        range(at, at), start, end, label, heard.sure and alone, "unwritten", retimed=tuple(sorted(moved.items()))
    )


def find_unwritten_fillers(document: Document, progress: Progress = unwatched) -> list[Finding]:
    """Those that may be a word drawn out, or a part of one, are not sure. Only what has changed is heard again."""
    words, report = list(document.words), releasing(document.recording, progress)
    found: list[Finding] = []
    for own in _stretches(document, words):
        report(own.start / len(words))
        run, opens, closes = _with_context(words, own, document.rate, document.length)
        said = words[run.start : run.stop]
        if closes - opens < document.rate // 4 or any(word.pending for word in said):
            continue
        hesitations = _hesitations(document, said, opens, closes)
        for finding in filter(None, (_finding(document, words, heard, run.start, opens) for heard in hesitations)):
            # One between two stretches is heard from both.
            if own.start <= finding.words.start <= own.stop and (not found or finding.start >= found[-1].end):
                found.append(finding)
    return found
