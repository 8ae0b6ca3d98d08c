"""How well each frame fits each senone."""

import numpy as np

from retake.align.hmm.model import AcousticModel

_BLOCK = 64  # frames; their densities fit in a processor's cache
_FLOOR = 14.0  # nats below the best Gaussian, so that one odd frame cannot outweigh its neighbours


def log_likelihoods(model: AcousticModel, features: np.ndarray, senones: np.ndarray) -> np.ndarray:
    """(frame, senone), each frame's to within a constant. `senones` must be grouped by phone."""
    streams, count, _ = features.shape
    terms = np.concatenate([features**2, features, np.ones((streams, count, 1), np.float32)], axis=-1).swapaxes(1, 2)
    phones, firsts = np.unique(model.phone_of[senones], return_index=True)
    weights = [part.swapaxes(0, 1).copy() for part in np.split(model.weights[senones], firsts[1:])]
    scores = np.empty((count, len(senones)), np.float32)
    for start in range(0, count, _BLOCK):
        densities = model.gaussians @ terms[..., start : start + _BLOCK]
        densities -= densities.max(axis=1, keepdims=True)
        np.exp(np.maximum(densities, -_FLOOR, out=densities), out=densities)
        by_phone = densities.reshape(streams, len(model.phones), -1, densities.shape[-1])
        mixtures = np.concatenate([w @ by_phone[:, phone] for phone, w in zip(phones, weights, strict=True)], axis=1)
        scores[start : start + _BLOCK] = np.log(mixtures.prod(axis=0)).T
    return scores
