"""Bringing generated envelopes nearer to the speaker's own."""

import numpy as np
from scipy.linalg import solveh_banded
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from retake.models import world
from retake.models.script import Speech

_LEVEL_AND_TILT = slice(0, 4)
_FORMANT_DETAIL = slice(4, world.CEPSTRA)
_SHARPENING = 1.3
_OWN_SHARE = 0.8  # of a piece that is wholly trusted
_PHONETIC = slice(1, 14)  # of the cepstra; finer ones tell the speaker and hardly the phone
_OTHER_PHONE_TRUST = 0.4
_NEAR = 2.5
_STIFFNESS = 3.0  # spreads a jump between two pieces over about 20 ms each way
# These make up for the blur of the mixture. Its two parts agree on the broad peaks, so those lose the least.
_RESHARPENING = np.interp(np.arange(world.CEPSTRA)[_FORMANT_DETAIL], [5, 18], [1.15, 1.6])
_QUICKENING = 0.1
_SYLLABLE_SPREAD = 8  # frames
_BALANCE_FRAMES = 120
_BALANCE_CEPSTRA = 20
_LARGEST_BALANCE = 4.0  # in power; the speaker may never have made a sound that is wanted
_BALANCE_RAMP = 4  # frames


def sharpen(frames: np.ndarray, mean: np.ndarray, by: float | np.ndarray = _SHARPENING) -> np.ndarray:
    """Deepen the formants about the speaker's `mean` frame, keeping each frame's power."""
    sharp = frames.astype(np.float64)
    sharp[:, _FORMANT_DETAIL] += (by - 1) * (sharp - mean)[:, _FORMANT_DETAIL]
    # The first coefficient is the mean log power.
    sharp[:, 0] += np.log(world.envelope_of(frames).sum(axis=1) / world.envelope_of(sharp).sum(axis=1))
    return sharp


def balance(frames: np.ndarray, own: np.ndarray) -> np.ndarray:
    """Give each second of `frames` the broad spectrum of the speaker's `own` frames for the same sounds.

    A network predicts log envelopes, whose means are weakest where speech varies most: in a strong "s", above all.
    """
    wanted, found = (uniform_filter1d(world.envelope_of(each), _BALANCE_FRAMES, axis=0) for each in (own, frames))
    gains = world.cepstra_of(np.clip(wanted / found, 1 / _LARGEST_BALANCE, _LARGEST_BALANCE))
    inside = np.minimum(np.arange(len(frames)), np.arange(len(frames))[::-1])[:, None]
    balanced = frames.copy()
    balanced[:, :_BALANCE_CEPSTRA] += np.minimum(inside / _BALANCE_RAMP, 1) * gains[:, :_BALANCE_CEPSTRA]
    return balanced


def seamless(rows: np.ndarray, runs_on: np.ndarray) -> np.ndarray:
    """By least squares: near `rows`, with their steps where a row `runs_on` into the next, and with none elsewhere.

    There is no step from zero at either end, too.
    """
    steps = np.pad(np.diff(rows, axis=0) * runs_on[:, None], ((1, 1), (0, 0)))
    bands = np.repeat([[-_STIFFNESS], [1 + 2 * _STIFFNESS]], len(rows), axis=1)
    return solveh_banded(bands, rows - _STIFFNESS * np.diff(steps, axis=0))


def _trust(speech: Speech, known: Speech, chosen: np.ndarray) -> np.ndarray:
    """For each frame, from 0 to 1. A piece of another phone, or a distant one, would change the word."""
    gap = ((known.frames[chosen] - speech.frames) * world.IMPORTANCE)[:, _PHONETIC]
    distance = np.sqrt(gaussian_filter1d(np.sum(gap**2, axis=1), 1.5))
    same = speech.script.frame_phones == known.script.frame_phones[chosen]
    return gaussian_filter1d(np.where(same, 1, _OTHER_PHONE_TRUST) * _NEAR / np.maximum(distance, _NEAR), 1)


def _dulling(gap: np.ndarray, distinctive: np.ndarray) -> np.ndarray:
    """The part of `gap` that would undo what is `distinctive` of each frame. A piece may be from a slurred word."""
    weighted = distinctive * world.IMPORTANCE[_PHONETIC] ** 2
    along, size = (gaussian_filter1d(np.sum(each * weighted, axis=1), 1) for each in (gap, distinctive))
    return np.minimum(along / (size + 1), 0)[:, None] * distinctive


def with_own_detail(speech: Speech, known: Speech, chosen: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """The frames of `speech`, moved towards the `chosen` ones of the speaker's `known` speech."""
    own, mixed = known.frames[chosen], speech.frames.astype(np.float64)
    gap = (own - mixed)[:, : world.CEPSTRA]
    gap[:, : _PHONETIC.stop] *= _trust(speech, known, chosen)[:, None]
    gap[:, _PHONETIC] -= _dulling(gap[:, _PHONETIC], (mixed - mean)[:, _PHONETIC])
    # The pieces may be from louder or brighter passages, and only the network has heard this one.
    gap[:, _LEVEL_AND_TILT] -= uniform_filter1d(gap[:, _LEVEL_AND_TILT], _BALANCE_FRAMES, axis=0)
    mixed[:, : world.CEPSTRA] += _OWN_SHARE * seamless(gap, np.diff(chosen) == 1)
    broad = mixed[:, _LEVEL_AND_TILT]
    broad += _QUICKENING * (broad - gaussian_filter1d(broad, _SYLLABLE_SPREAD, axis=0))
    return balance(sharpen(mixed, mean, _RESHARPENING), own)
