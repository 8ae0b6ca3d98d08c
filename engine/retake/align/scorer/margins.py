"""Each frame's scores, measured from what the right phone can be expected to get there.

So a right word scores about zero in a studio and across a noisy room alike: where little can be heard, the network
says so by spreading its belief, and nothing is much worse than anything else.
"""

import numpy as np

from retake.align.scorer.features import normalised
from retake.align.scorer.network import log_posteriors, weights

PRIOR_WEIGHT = 0.5  # of how common a state is, which the text already accounts for


def margins(power: np.ndarray) -> np.ndarray:
    """(frame, state), in nats, for the (frame, band) of `mel_power`."""
    scores = log_posteriors(normalised(power))
    beliefs = np.exp(scores)
    scores -= PRIOR_WEIGHT * weights()["log_priors"].clip(-7)
    return scores - np.einsum("ij,ij->i", beliefs, scores)[:, None]
