"""Which words the audio does not bear out."""

from collections.abc import Sequence

import numpy as np

from retake.align.hmm.search import Heard

# Each pair is for talk and for clear speech, which are told apart by their words' usual fit. All are in nats a frame.
_USUAL_FIT = (-0.5, 0.1)
_POOR_FIT = (-1.6, -2.7)
_MOST_MISFIT = (8.0, 0.5)  # below a poor fit, summed over a word's phones; talk swallows short words whole
_UNHEARD_FIT = -4.0
_NEIGHBOURS = 3  # on each side
_LEAST_SUPPORT = -2.4


def misfit(word: Heard, usual: float = _USUAL_FIT[0]) -> bool:
    poor, most = (np.interp(usual, _USUAL_FIT, pair) for pair in (_POOR_FIT, _MOST_MISFIT))
    return bool(poor * len(word.fits) - sum(word.fits) > most)


def doubted(heard: Sequence[Heard], count: int) -> np.ndarray:
    """For each word: whether it fits badly, or is so alone among misfits that its own fit may be chance."""
    if not count:
        return np.zeros(0, bool)
    fits, bad = np.full(count, _UNHEARD_FIT), np.ones(count, bool)
    found = [word.word for word in heard]
    fits[found] = [sum(word.fits) / len(word.fits) for word in heard]
    usual = float(np.median(fits))
    bad[found] = [misfit(word, usual) for word in heard]
    # Either side may vouch for a word: the one next to a missing passage has only one.
    padded = np.pad(np.clip(fits, _UNHEARD_FIT, 0), _NEIGHBOURS, constant_values=np.nan)
    support = np.nanmean(np.lib.stride_tricks.sliding_window_view(padded, _NEIGHBOURS + 1), axis=1)
    return bad | (np.maximum(support[:-_NEIGHBOURS], support[_NEIGHBOURS:]) < _LEAST_SUPPORT)
