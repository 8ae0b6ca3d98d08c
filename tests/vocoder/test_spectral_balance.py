import numpy as np
import pytest

from retake.vocoder import world
from retake.vocoder.spectral_balance import UsualBalance

TILT = np.eye(world.WIDTH)[1]


def balanced(whole, change, pieces_change=0):
    """What becomes of a change to the speaker's own frames, away from the joins."""
    speech, balance = whole.speech.crop(0, 300), UsualBalance(whole.speech)
    changed = balance.given_to(speech.frames + change, speech.script, speech.frames + pieces_change)
    return (changed - balance.given_to(speech.frames, speech.script, speech.frames))[10:-10].mean(axis=0)


def test_a_colour_that_the_speaker_lacks_is_taken_out(whole):
    assert abs(balanced(whole, 0.1 * TILT)[1]) < 0.02


def test_half_of_a_colour_stays_if_the_pieces_have_it_too(whole):
    assert balanced(whole, 0.1 * TILT, 0.1 * TILT)[1] == pytest.approx(0.05, abs=0.015)


def test_a_loud_passage_stays_loud(whole):
    assert balanced(whole, 2 * np.eye(world.WIDTH)[0])[0] == pytest.approx(2, abs=1e-3)


def test_the_frames_at_the_joins_are_left_and_no_change_is_unbounded(whole):
    speech = whole.speech.crop(0, 300)
    frames = speech.frames + 5 * TILT
    change = UsualBalance(whole.speech).given_to(frames, speech.script, speech.frames) - frames
    assert not change[[0, -1]].any()
    assert 2 < world.envelope_of(change).max() < 6
