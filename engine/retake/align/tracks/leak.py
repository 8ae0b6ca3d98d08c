"""Telling a microphone's own speaker from the others that it hears."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from retake.align.scorer.scores import STEPS_A_NAT, Scores
from retake.align.tracks.music import SILENT_DECIBELS


@dataclass(frozen=True)
class Leaking:
    smoothed_frames: int = 5  # over which a level is averaged
    speech_frames: int = 21  # around one of speech, that may leak too
    echo_frames: int = 30  # for which a leak lingers, since it comes by way of the room
    echo_decibels: float = 1.2  # by which it dies away in each
    least_separation: float = 12  # decibels, between a track's lead when its speaker talks and when the other does
    most_excess: float = 8  # decibels over the leak, from which a sound is the microphone's own
    cost: float = 7  # nats a frame, for hearing a word in a leak


LEAKING = Leaking()


def _advantages(levels: np.ndarray, speech: np.ndarray, live: np.ndarray) -> np.ndarray:
    """[j, k] is how much louder the speaker of track j is there than on track k."""
    advantages = np.full((len(levels), len(levels)), np.inf)
    for pair in combinations(range(len(levels)), 2):
        one, other = pair
        # Where a track has been muted, as music or as idle, its level is not the microphone's.
        differences = (levels[one] - levels[other])[(speech[one] | speech[other]) & live[one] & live[other]]
        if not len(differences):
            continue
        middle = np.quantile(differences, [0.005, 0.995]).mean()
        own = np.array([np.median(differences[differences >= middle]), -np.median(differences[differences <= middle])])
        # Where only one of the two speaks, it is taken to be the louder.
        own[own.argmin()] = max(own.min(), LEAKING.least_separation - own.max())
        advantages[pair, pair[::-1]] = own
    return advantages


def _levels(scores: Scores) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each frame's level, whether it is among the louder half of its track's speech, and whether it is not muted."""
    from scipy.ndimage import minimum_filter1d, uniform_filter1d

    levels = uniform_filter1d(scores.levels, LEAKING.smoothed_frames, axis=1)
    speech = scores.margins[..., 0] < -3 * STEPS_A_NAT
    for own, level in zip(speech, levels, strict=True):
        own &= level >= (np.median(level[own]) if own.any() else 0)
    return levels, speech, minimum_filter1d(scores.levels, LEAKING.smoothed_frames, axis=1) > SILENT_DECIBELS


def mute_leaks(scores: Scores, elsewhere: Sequence[Scores] = ()) -> np.ndarray:
    """Make each track's margins those of a pause wherever the other tracks account for its level.

    Gives how surely each (track, frame) is a leak, from 0 to 1. Scores from `elsewhere` in the recording show whose
    microphone is whose, where only one person speaks in these.
    """
    from scipy.ndimage import maximum_filter1d

    measured = [_levels(each) for each in (scores, *elsewhere)]
    levels, advantages = measured[0][0], _advantages(*map(np.hstack, zip(*measured, strict=True)))
    # Only speech is taken to leak: a noisy track says nothing about the others.
    speech = maximum_filter1d(scores.margins[..., 0] < -STEPS_A_NAT, LEAKING.speech_frames, axis=1)
    spoken = np.where(speech, levels, -np.inf)
    ringing, leaks = spoken.copy(), np.empty_like(levels)
    for delay in range(1, LEAKING.echo_frames):
        np.maximum(ringing[:, delay:], spoken[:, :-delay] - LEAKING.echo_decibels * delay, out=ringing[:, delay:])
    allowed = np.minimum((advantages + advantages.T) / 2, LEAKING.most_excess)
    for track, margins in enumerate(scores.margins):
        excess = levels[track] - (ringing - (advantages - allowed)[:, track, None]).max(axis=0)
        leak = leaks[track] = np.clip(0.5 - excess / 6, 0, 1)
        pause = margins[:, 0] * (1 - leak)
        cost = np.round(LEAKING.cost * STEPS_A_NAT * leak).astype(np.int8)[:, None]
        np.maximum(margins, cost + np.int8(-128), out=margins)
        margins -= cost
        margins[:, 0] = pause
    return leaks
