"""A time-delay network, run in NumPy so that aligning need not wait for torch. `retake.train.scorer` trains it."""

import functools

import numpy as np

from retake.text.phonetics.phones import PHONES
from retake_resources import PHONE_SCORER

STATES = 3  # of each phone; a pause has only its first
OUTPUTS = STATES * len(PHONES)
STRIDE = 2  # frames in one step of the network
DILATIONS = (1, 1, 2, 3, 1, 4, 2)  # of each layer, in steps
REACH = STRIDE * (1 + sum(DILATIONS))  # frames on each side that bear on a frame's scores
_BLOCK = 1500  # frames; a layer's work then fits in a processor's cache


@functools.cache
def weights() -> dict[str, np.ndarray]:
    with np.load(PHONE_SCORER) as saved:
        return {name: saved[name].astype(np.float32) for name in saved.files}


def _taps(steps: np.ndarray, dilation: int) -> np.ndarray:
    """Each step between its two neighbours at that distance."""
    padded = np.pad(steps, ((dilation, dilation), (0, 0)))
    return np.hstack([padded[: -2 * dilation], steps, padded[2 * dilation :]])


def _layer_norm(steps: np.ndarray) -> np.ndarray:
    steps = steps - steps.mean(axis=1, keepdims=True)
    return steps / np.sqrt(np.einsum("ij,ij->i", steps, steps) / steps.shape[1] + 1e-5)[:, None]


def _linear(name: str, steps: np.ndarray) -> np.ndarray:
    return steps @ weights()[f"{name}.weight"].T + weights()[f"{name}.bias"]


def _logits(features: np.ndarray) -> np.ndarray:
    whole = np.pad(features, ((0, -len(features) % STRIDE), (0, 0)), "edge")
    steps = _linear("first", _taps(whole.reshape(len(whole) // STRIDE, -1), 1))
    for number, dilation in enumerate(DILATIONS):
        steps += np.maximum(_linear(f"layers.{number}", _taps(_layer_norm(steps), dilation)), 0)
    return _linear("last", _layer_norm(steps)).reshape(-1, OUTPUTS)[: len(features)]


def log_posteriors(features: np.ndarray) -> np.ndarray:
    """(frame, state) for (frame, band). State s of the phone PHONES[p] is STATES × p + s."""
    scores = np.empty((len(features), OUTPUTS), np.float32)
    for start in range(0, len(features), _BLOCK):
        lead = min(start, REACH)
        logits = _logits(features[start - lead : start + _BLOCK + REACH])[lead : lead + _BLOCK]
        logits -= logits.max(axis=1, keepdims=True)
        scores[start : start + _BLOCK] = logits - np.log(np.exp(logits).sum(axis=1, keepdims=True))
    return scores
