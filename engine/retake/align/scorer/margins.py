"""Each frame's scores, measured from what the right phone can be expected to get there.

So a right word scores about zero in a studio and across a noisy room alike: where little can be heard, the network
says so by spreading its belief, and nothing is much worse than anything else.
"""

import numpy as np

from retake.align.scorer.features import normalised
from retake.align.scorer.network import log_posteriors, weights

PRIOR_WEIGHT = 0.5  # of how common a state is, which the text already accounts for
_AROUND_FRAMES, _COARSE, _SHORTEST_BURST = 300, 5, 5
_BURST_DECIBELS = 15
_BEST_PHONE, _BEST_PAUSE = 1.0, -1.5  # nats, in a burst


def margins(power: np.ndarray) -> np.ndarray:
    """(frame, state), in nats, for the (frame, band) of `mel_power`."""
    scores = log_posteriors(normalised(power))
    beliefs = np.exp(scores)
    scores -= PRIOR_WEIGHT * weights()["log_priors"].clip(-7)
    return scores - np.einsum("ij,ij->i", beliefs, scores)[:, None]


def with_bursts(scores: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """A short sound that stands well above its surroundings may be speech, whatever the network says.

    It learnt from reading, which has no lone "mm-hmm", and takes a soft one for a noise. `levels` are in decibels.
    """
    from scipy.ndimage import median_filter, minimum_filter1d

    around = np.repeat(median_filter(levels[::_COARSE], _AROUND_FRAMES // _COARSE), _COARSE)[: len(levels)]
    burst = minimum_filter1d(levels, _SHORTEST_BURST) > around + _BURST_DECIBELS
    scores[burst, 1:] += np.maximum(_BEST_PHONE - scores[burst, 1:].max(axis=1, keepdims=True), 0)
    scores[burst, 0] = np.minimum(scores[burst, 0], _BEST_PAUSE)
    return scores
