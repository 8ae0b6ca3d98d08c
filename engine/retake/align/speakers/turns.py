"""The likeliest speaker of each word, given that people speak in turns."""

from collections.abc import Collection

import numpy as np

# Scores and costs are cosines times seconds.
_CHANGE_COST = 0.12  # in running speech; 0.03 to 0.3
_CHANGE_COST_AT_PAUSE = 0.03  # 0 to 0.1
_PAUSE_SECONDS = 0.15  # over which the one falls towards the other


def change_costs(times: np.ndarray, breaks: Collection[int]) -> np.ndarray:
    """For a change of speaker before each word. At the text's `breaks`, it costs as little as at a pause."""
    gaps = np.concatenate([[0], times[1:, 0] - times[:-1, 1]]).clip(0)
    gaps[[word for word in breaks if word < len(gaps)]] = np.inf
    return _CHANGE_COST_AT_PAUSE + (_CHANGE_COST - _CHANGE_COST_AT_PAUSE) * np.exp(-gaps / _PAUSE_SECONDS)


def best_path(scores: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Viterbi's search through (words, speakers) scores."""
    speakers = np.arange(scores.shape[1])
    came_from, best = np.empty(scores.shape, int), np.zeros(len(speakers))
    for word, cost in enumerate(costs):
        changed = best.max() - cost
        came_from[word] = np.where(best >= changed, speakers, best.argmax())
        best = np.maximum(best, changed) + scores[word]
    path, speaker = np.empty(len(scores), int), best.argmax()
    for word in reversed(range(len(scores))):
        path[word], speaker = speaker, came_from[word, speaker]
    return path
