import numpy as np
import pytest

from retake.audio.enhance.levels import speaker_gains, with_gains


def tone(level, rate=16_000, channels=1):
    samples = np.outer(level * np.sin(2 * np.pi * 500 * np.arange(3 * rate) / rate), np.ones(channels))
    return lambda start, stop: samples[max(start, 0) : max(stop, 0)]


def test_speakers_meet_whatever_their_rate_and_channels():
    turns = [(tone(0.2), 16_000, 0, 48_000, "loud"), (tone(0.05, 44_100, 2), 44_100, 0, 132_300, "soft")]
    assert speaker_gains(turns) == pytest.approx({"loud": -6, "soft": 6}, abs=0.2)


def test_a_speaker_who_cannot_be_measured_is_left_alone():
    turns = [(tone(0.2), 16_000, 0, 48_000, 0), (tone(0), 16_000, 0, 48_000, 1), (tone(0.01), 16_000, 0, 900, 2)]
    assert speaker_gains(turns) == {0: 0, 1: 0, 2: 0}
    assert speaker_gains([]) == {}


def test_each_turn_has_its_gain_with_no_step_or_clipping():
    def steady(start, stop):
        return np.full((48_000, 1), 0.3)[start:stop]

    read = with_gains(steady, 16_000, [(800, 16_000, -6.0), (16_000, 24_000, 6.0), (32_000, 47_000, 20.0)])
    whole = read(0, 50_000)[:, 0]
    assert whole[[0, 12_000, 20_000, 47_999]] == pytest.approx([0.15, 0.15, 0.6, 0.99], abs=0.002)
    assert np.abs(np.diff(whole)).max() < 1e-3
    np.testing.assert_allclose(np.concatenate([read(at, at + 777) for at in range(0, 48_000, 777)])[:, 0], whole)
