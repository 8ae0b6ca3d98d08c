"""The outline of a waveform, coarse enough to draw hours at once."""

import numpy as np

from retake.audio.formats import SampleFormat

BLOCK = 512
_CHUNK = BLOCK * 2048


def outline(samples: np.ndarray, sample_format: SampleFormat) -> np.ndarray:
    """(blocks, 2): the lowest and highest sample of each BLOCK samples, over all channels."""
    parts = [np.zeros((0, 2), np.float32)]
    for start in range(0, len(samples), _CHUNK):
        flat = samples[start : start + _CHUNK].reshape(-1)
        edges = np.arange(0, len(flat), BLOCK * samples.shape[1])
        extremes = np.column_stack([np.minimum.reduceat(flat, edges), np.maximum.reduceat(flat, edges)])
        parts.append(sample_format.to_float(extremes).astype(np.float32))
    return np.concatenate(parts)


def narrow(extremes: np.ndarray, columns: int) -> np.ndarray:
    """Merge rows of lows and highs until at most `columns` are left."""
    if len(extremes) <= columns:
        return extremes
    edges = np.arange(columns) * len(extremes) // columns
    return np.column_stack([np.minimum.reduceat(extremes[:, 0], edges), np.maximum.reduceat(extremes[:, 1], edges)])
