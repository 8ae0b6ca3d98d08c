import numpy as np
import pytest
import soundfile
import soxr

from retake.audio.enhance.denoise import denoised
from retake.audio.signal import power
from retake.errors import RetakeError


def reader(samples):
    return lambda start, stop: samples[max(start, 0) : max(stop, 0)]


def decibels(samples, against):
    return 10 * np.log10(power(samples) / power(against))


@pytest.fixture
def noisy(clip):
    def mix(rate=16_000, gains=(1.0,), times=1):
        speech = np.outer(np.tile(soxr.resample(soundfile.read(clip)[0], 16_000, rate), times), gains)
        noise = soxr.resample(np.random.default_rng(0).standard_normal((times * 60_000, len(gains))), 16_000, rate)
        return speech, speech + noise[: len(speech)] * np.sqrt(power(speech) / 2)

    return mix


@pytest.mark.parametrize(
    ("rate", "gains"), [(8_000, (1,)), (22_050, (1, -1)), (44_100, (0.01, 0)), (96_000, (1, 0.5, 0.2))]
)
def test_noise_goes_and_speech_stays_in_step(noisy, rate, gains):
    speech, mix = noisy(rate, gains)
    cleaned = denoised(reader(mix), len(mix), rate)(-5, len(mix) + 5)
    assert cleaned.shape == mix.shape
    assert decibels(cleaned - speech, mix - speech) < -2.5


def test_any_way_of_reading_gives_the_same_samples(noisy):
    _, mix = noisy(times=3)
    whole, read = denoised(reader(mix), len(mix), 16_000)(0, len(mix)), denoised(reader(mix), len(mix), 16_000)
    pieces = [read(at, at + 4_567) for at in reversed(range(0, len(mix), 4_567))]
    np.testing.assert_array_equal(np.concatenate(pieces[::-1]), whole)
    assert read(len(mix), len(mix) + 9).shape == read(70, 70).shape == (0, 1)


def test_only_what_is_read_is_computed_and_only_once(noisy):
    _, mix = noisy(times=20)
    asked = []

    def read(start, stop):
        asked.append(stop - start)
        return mix[start:stop]

    for strength in (12, 30):
        denoised(read, len(mix), 16_000, strength)(500_000, 500_100)
    assert sum(asked) < 6 * 16_000


@pytest.mark.parametrize("strength", [6, 18])
def test_the_strength_is_how_far_noise_falls(noisy, strength):
    speech, mix = noisy(times=2)
    noise = mix - speech
    cleaned = denoised(reader(noise), len(noise), 16_000, strength)(0, len(noise))
    assert decibels(cleaned, noise) == pytest.approx(-strength, abs=1)


@pytest.mark.parametrize("samples", [np.zeros((70_000, 2)), np.full((1, 1), 0.1), np.zeros((0, 1))])
def test_silence_and_scraps_come_through(samples):
    cleaned = denoised(reader(samples), len(samples), 16_000)(0, len(samples))
    assert cleaned.shape == samples.shape
    assert np.all(np.abs(cleaned) <= np.abs(samples))


@pytest.mark.parametrize("strength", [-1, 200, float("nan")])
def test_a_strength_out_of_range_is_refused(strength):
    with pytest.raises(RetakeError, match="give 0 to 60"):
        denoised(reader(np.zeros((9, 1))), 9, 16_000, strength)
