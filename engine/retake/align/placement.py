"""From what was heard to a place for every word, and the gaps between them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from retake.align.hmm.graph import OTHER_SPEECH
from retake.align.hmm.search import Heard
from retake.align.words import Word, word_between
from retake.audio.time import FRAME_RATE
from retake.text.phonetics.lexicon import known_pronunciations

_UNKNOWN_SOUND = ("AH0",)
_PHONE_SECONDS = 0.09
_SHORTEST_GAP_SECONDS = 0.12  # anything less is more often a click of the lips than a word
_GAP_PAUSE_SECONDS = 0.6  # a longer one parts two gaps
_POOR_FIT = -2.0  # nats a frame
_MOST_MISFIT = 25.0  # nats below a poor fit, over a whole word
_UNHEARD_FIT = -4.0
_NEIGHBOURS = 3  # on each side
_LEAST_SUPPORT = -2.0


class Placement(NamedTuple):
    words: list[Word]
    gaps: list[tuple[int, int]]  # speech with no text


def spread(texts: Sequence[str], start: int, stop: int) -> list[Word]:
    """Unsure words that fill a span, with an equal share for each phone."""
    sounds = [next(iter(known_pronunciations(text)), _UNKNOWN_SOUND) for text in texts]
    firsts = np.cumsum([0, *map(len, sounds)])
    edges = np.linspace(start, stop, firsts[-1] + 1).round().astype(int)
    return [
        Word(text, int(edges[first]), sound, tuple(np.diff(edges[first : last + 1]).tolist()), unsure=True)
        for text, sound, (first, last) in zip(texts, sounds, pairwise(firsts), strict=True)
    ]


def _unsure(heard: Sequence[Heard], count: int, rate: int) -> np.ndarray:
    """For each word: whether it fits badly, or is so alone among misfits that its own fit may be chance."""
    if not count:
        return np.zeros(0, bool)
    fits, frames = np.full(count, _UNHEARD_FIT), np.zeros(count)
    for word in (item for item in heard if item.word != OTHER_SPEECH):
        fits[word.word], frames[word.word] = word.fit, (word.edges[-1] - word.edges[0]) * FRAME_RATE / rate
    # Either side may vouch for a word: the one next to a missing passage has only one.
    padded = np.pad(np.clip(fits, _UNHEARD_FIT, 0), _NEIGHBOURS, constant_values=np.nan)
    windows = np.lib.stride_tricks.sliding_window_view(padded, _NEIGHBOURS + 1)
    support = np.nanmean(windows, axis=1)
    alone = np.maximum(support[:-_NEIGHBOURS], support[_NEIGHBOURS:]) < _LEAST_SUPPORT
    return alone | (frames * (_POOR_FIT - fits) > _MOST_MISFIT)


def _fill(placed: Placement, texts: Sequence[str], speech: list[tuple[int, int]], at: int, rate: int) -> None:
    """Add what lies between two heard words. Unheard words take the speech there, if it is about their length."""
    unheard = spread(texts, at, at)
    expected = sum(len(word.phones) for word in unheard) * _PHONE_SECONDS * rate
    if unheard and speech and expected / 3 <= speech[-1][1] - speech[0][0] <= 2 * expected + rate / 2:
        placed.words.extend(spread(texts, speech[0][0], speech[-1][1]))
    else:
        placed.words.extend(unheard)
        placed.gaps.extend(span for span in speech if span[1] - span[0] >= _SHORTEST_GAP_SECONDS * rate)


def place(texts: Sequence[str], heard: Sequence[Heard], start: int, rate: int) -> Placement:
    """`heard` is in order, and timed in samples of the source, from `start` on."""
    placed, unsure = Placement([], []), _unsure(heard, len(texts), rate)
    speech: list[tuple[int, int]] = []
    for item in heard:
        begins, ends = item.edges[0], item.edges[-1]
        if item.word != OTHER_SPEECH:
            if speech or item.word > len(placed.words):
                _fill(placed, texts[len(placed.words) : item.word], speech, start, rate)
            word = word_between(texts[item.word], item.phones, item.edges)
            placed.words.append(replace(word, unsure=bool(unsure[item.word])))
            speech, start = [], ends
        elif speech and begins - speech[-1][1] < _GAP_PAUSE_SECONDS * rate:
            speech[-1] = speech[-1][0], max(ends, speech[-1][1])
        else:
            speech.append((begins, ends))
    _fill(placed, texts[len(placed.words) :], speech, start, rate)
    return placed
