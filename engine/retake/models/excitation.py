"""An excitation for new frames, pieced together from the speaker's own and bent to the new pitch."""

from itertools import pairwise

import numpy as np

from retake.audio.joins import crossfade, similarities
from retake.audio.signal import resample
from retake.audio.time import SPEECH_RATE
from retake.models import world
from retake.models.exemplars import LIKENESS
from retake.models.reference import Reference
from retake.models.script import Speech
from retake.models.world import HOP

# Costs are squared distances between frames, in the units of the cepstra.
_WEIGHTS = np.append(0.5, np.sqrt(np.arange(2, 25)))
_PITCH_WEIGHT = 35.0
_VOICING_COST = 36.0
_PHONE_COST = 15.0
_JUMP_COST = 25.0  # gives pieces of about 50 ms
_UNUSABLE = 1e6
_EDGE_FRAMES = 3  # at each end of the reference, which have nothing beyond them to fade over

_FADE = 256  # samples
_LONGEST_SLIP = HOP  # half a period at 50 Hz
_LARGEST_BEND = 0.5  # log ratio of pitch
_OVERSAMPLING = 4


def _misfits(wanted: Speech, known: Speech) -> np.ndarray:
    """(wanted frames, known frames): the cost of each standing in for each."""
    mine, theirs = (
        ((speech.frames - known.frames.mean(axis=0))[:, : len(_WEIGHTS)] * _WEIGHTS).astype(np.float32)
        for speech in (wanted, known)
    )
    costs = np.sum(theirs**2, axis=1) - 2 * mine @ theirs.T  # less a constant for each row
    voiced = world.is_voiced(wanted.frames)[:, None]
    pitch_weights = np.where(voiced, _PITCH_WEIGHT, 0.3 * _PITCH_WEIGHT).astype(np.float32)
    costs += (pitch_weights * (wanted.frames[:, None, world.PITCH] - known.frames[:, world.PITCH])) ** 2
    costs += np.float32(_VOICING_COST) * (voiced != world.is_voiced(known.frames))
    costs -= (_PHONE_COST * LIKENESS[:, known.script.frame_phones])[wanted.script.frame_phones]
    costs[:, :_EDGE_FRAMES] = costs[:, -_EDGE_FRAMES:] = _UNUSABLE
    return costs


def choose_frames(wanted: Speech, known: Speech) -> np.ndarray:
    """For each wanted frame a known one, by Viterbi search: like it, and mostly the one after the last."""
    costs = _misfits(wanted, known)
    totals, steps = costs[0], []
    for row in costs[1:]:
        best = int(totals.argmin())
        running_on = np.concatenate([[np.float32(np.inf)], totals[:-1] - totals[best]])
        steps.append((best, running_on > _JUMP_COST))
        totals = np.minimum(running_on, _JUMP_COST) + row
    chosen = [int(totals.argmin())]
    for best, jumped in reversed(steps):
        chosen.append(best if jumped[chosen[-1]] else chosen[-1] - 1)
    return np.array(chosen[::-1])


def _read_between_samples(samples: np.ndarray, positions: np.ndarray) -> np.ndarray:
    first = max(int(positions[0]) - HOP // 4, 0)
    fine = resample(samples[first : int(positions[-1]) + HOP // 4], SPEECH_RATE, _OVERSAMPLING * SPEECH_RATE)
    return np.interp(_OVERSAMPLING * (positions - first), np.arange(len(fine)), fine)


def _bent_piece(frames: np.ndarray, reference: Reference, first: int, spare: int) -> np.ndarray:
    """The excitation from frame `first` on, at the pitch of `frames`, with `spare` samples on each side."""
    own = reference.speech.frames[first : first + len(frames)]
    voiced = np.flatnonzero(world.is_voiced(frames) & world.is_voiced(own))
    times = np.arange(-spare, len(frames) * HOP + spare) - HOP // 2
    bends = np.clip(frames[:, world.PITCH] - own[:, world.PITCH], -_LARGEST_BEND, _LARGEST_BEND)
    speeds = np.exp(np.interp(times, voiced * HOP, bends[voiced])) if len(voiced) else np.ones(len(times))
    positions, middle = np.cumsum(speeds), len(times) // 2
    return _read_between_samples(reference.excitation, positions - positions[middle] + first * HOP + times[middle])


def piece_together(frames: np.ndarray, chosen: np.ndarray, reference: Reference) -> np.ndarray:
    """The excitation of the `chosen` frames of `reference`, with its pulses in step across every join."""
    lead = (HOP + _FADE) // 2  # from the start of a piece to the centre of its first frame
    joined = np.zeros((len(frames) * HOP + 2 * lead, 1))
    for start, stop in pairwise([0, *np.flatnonzero(np.diff(chosen) != 1) + 1, len(frames)]):
        slip = min(int(SPEECH_RATE / 2 / np.exp(frames[start, world.PITCH])) + 1, _LONGEST_SLIP)
        piece = _bent_piece(frames[start:stop], reference, chosen[start], _FADE // 2 + slip)[:, None]
        place = joined[start * HOP : stop * HOP + _FADE]
        shift = int(similarities(place[:_FADE], piece[: _FADE + 2 * slip]).argmax()) if start else slip
        piece = piece[shift : shift + len(place)]
        place[:_FADE] = crossfade(place[:_FADE], piece[:_FADE]) if start else piece[:_FADE]
        place[_FADE:] = piece[_FADE:]
    return joined[lead:-lead, 0]
