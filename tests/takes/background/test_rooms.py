import numpy as np
import pytest
from scipy.signal import fftconvolve

from retake.audio.signal import power
from retake.document.overlay import with_take
from retake.document.patch import CUT, GENERATED, Take
from retake.takes.background.detection import surroundings
from retake.takes.background.reverberation import Reverberation, with_reverberation

RATE = 16_000


def in_room(samples, seconds=0.8):
    time = np.arange(RATE) / RATE
    response = np.random.default_rng(1).standard_normal(RATE) * 1000 ** (-time / seconds) * (time > 0.005)
    return samples + fftconvolve(samples, response / np.linalg.norm(response) / 2)[: len(samples)]


def decibels(samples, against):
    return 10 * np.log10(power(samples) / power(against))


@pytest.fixture
def burst():
    """A sound that ends after one second."""
    return np.random.default_rng(0).standard_normal(2 * RATE) * 0.1 * (np.arange(2 * RATE) // 4_000 == 3)


@pytest.mark.parametrize("seconds", [0.6, 1.0])
def test_a_room_is_measured_from_speech_alone(demo, speech, sounding, seconds):
    assert surroundings(demo.recording, 12 * RATE).reverberation is None
    room = surroundings(sounding(in_room(speech, seconds)).recording, 12 * RATE).reverberation
    assert room.seconds == pytest.approx(seconds, rel=0.41)
    assert 10 * np.log10(room.ratio * room.left_after(0.1)) == pytest.approx(-6 - 6 / seconds, abs=6.1)


def test_what_is_taken_out_stops_ringing(sounding, burst):
    document = sounding(in_room(burst))
    take = with_reverberation(
        document, Reverberation(0.8, 0.25), Take(11_000, RATE, np.zeros((80, 1)), (), CUT), 20_000
    )
    assert decibels(take.samples[400:2_000], document.read(RATE + 320, RATE + 1_920)) < -5
    np.testing.assert_allclose(take.samples[-1], document.read(19_999, 20_000)[0], atol=1e-6)


def test_what_is_put_in_rings_as_the_room_would(sounding, burst):
    document, wet = sounding(np.zeros(2 * RATE)), in_room(burst)[:, None]
    take = with_reverberation(
        document, Reverberation(0.8, 0.25), Take(11_000, RATE, wet[11_000:RATE], (), GENERATED), 20_000
    )
    ringing = with_take(document, range(0), take).read(RATE + 200, RATE + 2_000)
    assert decibels(ringing, wet[RATE + 200 : RATE + 2_000]) == pytest.approx(0, abs=2)


def test_the_ringing_stays_near_its_words_and_is_not_marked_as_generated(speech, sounding, editor):
    document = sounding(in_room(speech))
    edited = editor.retype(document, document.text.replace("for them", "for us"))
    old, patch = next(word for word in document.words if word.text == "them"), edited.patches[0]
    assert 0.15 < (patch.end - old.end) / RATE < 0.2
    assert patch.spans[-1].end - patch.words[-1].end < 0.1 * RATE


def test_ringing_that_the_next_word_covers_is_left_alone(sounding, burst):
    document, take = (
        sounding(in_room(burst + 4 * np.roll(burst, 4_000))),
        Take(11_000, RATE, np.zeros((80, 1)), (), CUT),
    )
    assert with_reverberation(document, Reverberation(0.8, 0.25), take, 19_000) is take
