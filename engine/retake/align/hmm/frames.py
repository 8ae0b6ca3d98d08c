"""Searching only some frames of a piece, for only some of its words."""

import numpy as np

from retake.align.hmm.costs import Costs
from retake.align.hmm.search import Expected, Heard, search
from retake.align.scorer.scores import Scores


def search_in(
    scores: Scores, frames: np.ndarray, words: dict[int, Expected], costs: Costs, rough: bool = False
) -> list[Heard]:
    """What goes in and what comes out is numbered as the frames and the words of the whole piece are.

    A `rough` search has only the phone scorer. It is several times quicker, and can be of several tracks at once.
    """
    if not len(frames):
        return []
    numbers, bounds = list(words), np.array([word[-2:] for word in words.values()]).reshape(-1, 2)
    bounds = np.where(np.isinf(bounds), bounds, np.searchsorted(frames, bounds)).tolist()
    expected = [Expected(*word[:-2], *own) for word, own in zip(words.values(), bounds, strict=True)]
    return [
        item._replace(
            word=numbers[item.word] if item.word >= 0 else item.word,
            edges=[*frames[item.edges[:-1]].tolist(), int(frames[item.edges[-1] - 1]) + 1],
        )
        for item in search(scores.heard(frames), None if rough else scores.cepstra[0, frames], expected, costs)
    ]
