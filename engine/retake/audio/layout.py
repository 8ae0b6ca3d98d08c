"""Which loudspeaker each channel is for, as the bits of a WAV file's channel mask."""

from collections.abc import Sequence

import numpy as np

_POSITIONS = (
    "FL", "FR", "FC", "LFE", "BL", "BR", "FLC", "FRC", "BC", "SL", "SR", "TC", "TFL", "TFC", "TFR", "TBL", "TBC", "TBR",
)  # fmt: skip
_USUAL_MASKS = {1: 0x4, 2: 0x3, 3: 0x7, 4: 0x33, 5: 0x607, 6: 0x60F, 7: 0x70F, 8: 0x63F}  # FLAC's
_SURROUND_WEIGHT = 1.41


def mask_of(names: Sequence[str]) -> int:
    """From FFmpeg's names for the channels; 0 if a mask cannot say them in that order."""
    bits = [_POSITIONS.index(name) for name in names if name in _POSITIONS]
    return sum(1 << bit for bit in bits) if len(bits) == len(names) and bits == sorted(set(bits)) else 0


def usual_mask(channels: int) -> int:
    return _USUAL_MASKS.get(channels, 0)


def loudness_weights(channels: int, mask: int = 0) -> np.ndarray:
    """ITU-R BS.1770's weights of power: none for the LFE, and more for the pair that is beside the listener."""
    names = [name for bit, name in enumerate(_POSITIONS) if (mask or usual_mask(channels)) >> bit & 1]
    beside = ("SL", "SR") if "SL" in names else ("BL", "BR")
    weights = [0.0 if name == "LFE" else _SURROUND_WEIGHT if name in beside else 1.0 for name in names]
    return np.array([*weights, *[1.0] * channels][:channels])
