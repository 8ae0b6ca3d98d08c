import numpy as np
import pytest

from retake.audio.joins import crossfade, limit_peaks, similarities
from retake.audio.signal import channel_weights
from retake.audio.spectra import overlap_add, spectra

NOISE = np.random.default_rng(0).standard_normal((40_000, 2))


def test_a_fade_between_equals_changes_nothing():
    np.testing.assert_allclose(crossfade(NOISE, NOISE), NOISE)


def test_a_fade_between_strangers_does_not_dip():
    assert crossfade(NOISE[:, :1], NOISE[:, 1:])[17_000:23_000].std() == pytest.approx(1, abs=0.04)


def test_similarities_find_the_lag():
    assert np.argmax(similarities(NOISE[37:137], NOISE[:300])) == 37


def test_the_limiter_touches_only_the_peak():
    samples = 0.1 * NOISE
    samples[20_000] = 3
    limited = limit_peaks(samples, 0.99, 16_000)
    assert np.abs(limited).max() == pytest.approx(0.99)
    np.testing.assert_allclose(limited[:19_000], samples[:19_000])


@pytest.mark.parametrize("gains", [(1, 0), (0.8, -0.6), (0.6, 0.8)])
def test_channel_weights_find_the_speaker(gains):
    np.testing.assert_allclose(channel_weights(NOISE[:, :1] * gains), gains, atol=1e-6)


def test_spectra_keep_power_and_invert():
    frames = spectra(NOISE, 256)
    assert np.mean(np.abs(frames) ** 2) == pytest.approx(1, abs=0.03)
    np.testing.assert_allclose(overlap_add(frames, len(NOISE)), NOISE, atol=1e-6)
