"""Finding the fillers that a transcript leaves out."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from retake.align.listener import Listener, cached_listener
from retake.align.words import Word
from retake.audio.mix import at_rate
from retake.audio.recording import Recording
from retake.audio.stream import releasing
from retake.audio.threads import few_threads
from retake.audio.time import FRAME_RATE, frames_to_samples
from retake.cleanup.fillers import HESITATION
from retake.cleanup.finding import Finding, in_context
from retake.cleanup.hesitations import Hesitation, hear_hesitations
from retake.cleanup.listening import counted, near_on, overhear, speaking_in, speech_of
from retake.cleanup.second_opinion import (
    hears_filler,
    holds_no_word,
    is_filler,
    is_heard_outside,
    lacking,
    may_be_article,
    may_be_the_sound,
    within,
)
from retake.document.document import Document
from retake.document.insertions import SPEECH, to_input
from retake.document.patch import Patch
from retake.document.words import indices_centred, with_edges
from retake.progress import Progress, stage, unwatched
from retake.takes.plan import gap_before
from retake.takes.tracks.crosstalk import FRAME_SECONDS

_SEARCH_SHARE = 0.3  # of the time; the second listener takes the rest


@dataclass(frozen=True)
class Unwritten:
    stretch_seconds: int = 15  # that are searched at once
    context_words: int = 4  # on each side, that are aligned with them
    reach_seconds: int = 3  # a filler is no further from a word
    shortest_gap: float = 0.12  # seconds of sound with no text that may be one filler
    longest_gap: float = 1.5  # likewise
    fewest_frames: int = 3  # of a track's own speech; fewer are a click


UNWRITTEN = Unwritten()


class _Heard(NamedTuple):
    hesitation: Hesitation
    track: int
    talked_over: bool


_heard: WeakKeyDictionary[Recording, dict[Hashable, list[_Heard]]] = WeakKeyDictionary()


def _stretches(document: Document, words: Sequence[Word]) -> list[range]:
    """Runs of words, cut by the input's clock so that an edit changes only its own, and an intro none."""
    silences = [insertion for insertion in document.insertions if insertion.kind != SPEECH]
    starts = (to_input(silences, document.source_time(word.start)) for word in words)
    slots = [start // (UNWRITTEN.stretch_seconds * document.rate) for start in starts]
    firsts = [index for index, slot in enumerate(slots) if not index or slot != slots[index - 1]]
    return list(map(range, firsts, [*firsts[1:], len(words)]))


def _with_context(words: Sequence[Word], run: range, rate: int, length: int) -> tuple[range, int, int]:
    """With the words on each side, which a filler may have drawn out of place; and the samples of them all."""
    reach = UNWRITTEN.reach_seconds * rate
    earliest, latest = words[run[0]].start - reach, words[run[-1]].start + 2 * reach
    around = range(max(run.start - UNWRITTEN.context_words, 0), min(run.stop + UNWRITTEN.context_words, len(words)))
    near = [index for index in around if earliest <= words[index].start <= latest]
    first, stop = near[0], near[-1] + 1
    opens, closes = words[first - 1].end if first else 0, words[stop].start if stop < len(words) else length
    return range(first, stop), max(opens, words[first].start - reach), min(closes, words[stop - 1].start + reach)


def _hear(document: Document, words: Sequence[Word], opens: int, closes: int) -> list[_Heard]:
    """Each track is heard by itself, with its own words."""
    speaking, found = speaking_in(document, opens, closes), []
    for track in range(len(document.tracks)):
        if speaking is not None and not speaking[track].any():
            continue
        speech = speech_of(document, track, opens, closes, speaking)
        for heard in hear_hesitations(speech, [word.phones for word in words if word.track == track]):
            if speaking is None:
                found.append(_Heard(heard, track, False))
                continue
            during = speaking[:, slice(*(round(at / FRAME_RATE / FRAME_SECONDS) for at in (heard.start, heard.stop)))]
            if during[track].sum() >= UNWRITTEN.fewest_frames:
                others = np.delete(during, track, 0).any(axis=0).sum()
                found.append(_Heard(heard, track, others >= UNWRITTEN.fewest_frames))
    return sorted(found, key=lambda each: each.hesitation.start)


def _sounds(document: Document, opens: int, closes: int) -> Iterator[Hashable]:
    """What tells these samples from any others, wherever they come to lie."""
    for stem in map(document.stem, range(len(document.tracks))):
        for own, first, last in stem.clips(*(at_rate(edge, document.rate, stem.rate) for edge in (opens, closes))):
            yield hash(own.samples[first:last].tobytes()) if isinstance(own, Patch) else (own and own.key, first, last)


def _hesitations(document: Document, words: Sequence[Word], opens: int, closes: int) -> list[_Heard]:
    said, known = tuple((word.phones, word.track) for word in words), _heard.setdefault(document.sources[0], {})
    key = said, *_sounds(document, opens, closes)
    if key not in known:
        with few_threads():
            known[key] = _hear(document, words, opens, closes)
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


def _finding(document: Document, words: Sequence[Word], found: _Heard, run: range, opens: int) -> Finding | None:
    """It was heard with the words in `run`, from the sample `opens`."""

    def sample(frame: int) -> int:
        return opens + frames_to_samples(frame, document.rate)

    heard, track, talked_over = found
    start, end, own = sample(heard.start), sample(heard.stop), [at for at in run if words[at].track == track]
    earlier, later = [run.start - 1, *own, run.stop][heard.before : heard.before + 2]
    at = min(max(indices_centred(words, start, end).start, earlier + 1), later)
    around = own[max(heard.before - UNWRITTEN.context_words, 0) : heard.before + UNWRITTEN.context_words]
    written = (words[index].heard for index in around if HESITATION.fullmatch(words[index].text))
    if any(2 * (min(closes, end) - max(begins, start)) > end - start for begins, closes in written):
        return None
    placed = {
        own[index]: replace(with_edges(words[own[index]], np.array(list(map(sample, edges)))), reach=(0, 0))
        for index, edges in heard.words.items()
    }
    # A filler that is only silenced moves nothing, so it is judged by where the words were heard just now.
    if (moved := {} if talked_over else _making_way(words, placed, at, start, end)) is None:
        return None
    nearby = ((placed if talked_over else moved).get(index, words[index]) for index in around)
    alone = not any(word.heard[0] < end and start < word.heard[1] for word in nearby if not word.unsure)
    label = in_context(document.typed, range(at, at), heard.text)
    finding = Finding(range(at, at), start, end, label, heard.sure and alone, "unwritten")
    return replace(finding, retimed=tuple(sorted(moved.items())), track=track, talked_over=talked_over)


def _candidates(document: Document, progress: Progress) -> list[Finding]:
    """Those that stand apart from the words are sure, as far as their sound can tell."""
    words, report = list(document.words), releasing(document.recording, progress)
    found: list[Finding] = []
    for own in _stretches(document, words):
        report(own.start / len(words))
        run, opens, closes = _with_context(words, own, document.rate, document.length)
        said = words[run.start : run.stop]
        if closes - opens < document.rate // 4 or any(word.pending for word in said):
            continue
        hesitations = _hesitations(document, said, opens, closes)
        for finding in filter(None, (_finding(document, words, heard, run, opens) for heard in hesitations)):
            # One between two stretches is heard from both.
            if own.start <= finding.words.start <= own.stop and (not found or finding.start >= found[-1].end):
                found.append(finding)
    return found


def gaps_of(document: Document, longest: float) -> Iterator[Finding]:
    """The aligner's gaps of up to this many seconds, each on the track that speaks most in it, as fillers."""
    for start, end in (map(document.output_time, gap) for gap in document.gaps):
        at = indices_centred(document.words, start, start).start
        opens, closes = gap_before(document, at)  # a word's edge may have been moved into it
        start, end = max(start, opens), min(end, closes)
        if UNWRITTEN.shortest_gap <= (end - start) / document.rate <= longest:
            speaking = speaking_in(document, start, end)
            frames = np.zeros(1) if speaking is None else speaking.sum(axis=1)
            label, track = in_context(document.typed, range(at, at), "um"), int(frames.argmax())
            talked_over = bool(np.delete(frames, track).max(initial=0) >= UNWRITTEN.fewest_frames)
            yield Finding(range(at, at), start, end, label, False, "unwritten", track=track, talked_over=talked_over)


def _confirmed(document: Document, listener: Listener, filler: Finding) -> Finding:
    start, end, moved = filler.start, filler.end, dict(filler.retimed)
    near = near_on(document, filler)
    written = [moved.get(index, word) for index, word in near.items()]
    doubted = [now for was, now in zip(near.values(), written, strict=True) if may_be_the_sound(was, start, end)]
    heard = overhear(document, listener, filler.track, start, end, doubted)
    if holds_no_word(heard, start, end):
        likely = filler.sure or hears_filler(heard, start, end, written)
        likely = likely and not may_be_article(heard, start, end, written)
        return replace(filler, sure=likely and all(is_heard_outside(heard, word, start, end) for word in doubted))
    said = tuple(
        word.text for word in lacking(within(heard, start, end), written, document.rate) if not is_filler(word)
    )
    label = in_context(document.typed, filler.words, f"a filler, or “{' '.join(said)}”") if said else filler.label
    return replace(filler, sure=False, label=label, said=said)


def find_unwritten_fillers(document: Document, progress: Progress = unwatched) -> list[Finding]:
    """One is sure only if the second listener finds no word in it, so none is until that has been downloaded.

    Only what has changed is heard again.
    """
    if (listener := cached_listener()) is None:
        return [replace(filler, sure=False) for filler in _candidates(document, progress)]
    found, report = _candidates(document, stage(progress, 0, _SEARCH_SHARE)), stage(progress, _SEARCH_SHARE, 1)
    # A filler that glides or creaks is not held, but may have left a gap.
    gaps = gaps_of(document, UNWRITTEN.longest_gap)
    others = {gap for gap in gaps if not any(each.start < gap.end and gap.start < each.end for each in found)}
    places = counted(sorted([*found, *others], key=lambda each: each.start), releasing(document.recording, report))
    judged = ((place, _confirmed(document, listener, place)) for place in places)
    return [filler for place, filler in judged if filler.sure or place not in others]
