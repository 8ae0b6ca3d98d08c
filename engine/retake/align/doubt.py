"""Which words, and which whole texts, the audio does not bear out."""

from collections.abc import Sequence

import numpy as np

from retake.align.hmm.search import Heard

_POOR_FIT = -1.6  # nats a frame
_MOST_MISFIT = 8.0  # nats a frame below a poor fit, summed over a word's phones
_UNHEARD_FIT = -4.0
_NEIGHBOURS = 3  # on each side
_LEAST_SUPPORT = -2.4


def misfit(word: Heard) -> bool:
    return sum(_POOR_FIT - fit for fit in word.fits) > _MOST_MISFIT


def doubted(heard: Sequence[Heard], count: int) -> np.ndarray:
    """For each word: whether it fits badly, or is so alone among misfits that its own fit may be chance."""
    if not count:
        return np.zeros(0, bool)
    fits, bad = np.full(count, _UNHEARD_FIT), np.ones(count, bool)
    for word in heard:
        fits[word.word], bad[word.word] = sum(word.fits) / len(word.fits), misfit(word)
    # Either side may vouch for a word: the one next to a missing passage has only one.
    padded = np.pad(np.clip(fits, _UNHEARD_FIT, 0), _NEIGHBOURS, constant_values=np.nan)
    support = np.nanmean(np.lib.stride_tricks.sliding_window_view(padded, _NEIGHBOURS + 1), axis=1)
    return bad | (np.maximum(support[:-_NEIGHBOURS], support[_NEIGHBOURS:]) < _LEAST_SUPPORT)
