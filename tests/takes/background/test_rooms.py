from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import fftconvolve

from retake.audio.signal import power, resample
from retake.document.patch import CUT, GENERATED, RECORDED, Take
from retake.takes.background.detection import surroundings
from retake.takes.background.reverberation import room_at
from retake.takes.background.scene import Scene, cache_at
from retake.takes.context.cache import ContextCaches

RATE = 16_000


def in_room(samples, seconds=0.8, seed=1):
    time = np.arange(RATE) / RATE
    response = np.random.default_rng(seed).standard_normal(RATE) * 1000 ** (-time / seconds) * (time > 0.005)
    return samples + fftconvolve(samples, response / np.linalg.norm(response) / 2)[: len(samples)]


def decibels(samples, against):
    return 10 * np.log10(power(samples) / power(against))


@pytest.fixture(scope="module")
def echoing(speech, sounding):
    return sounding(in_room(speech))


def dried(document, sample):
    scene = Scene.of(document, sample, sample)
    return scene.speech.read(0, document.length)


@pytest.mark.parametrize("seconds", [0.6, 1.0])
def test_a_room_is_found_from_speech_alone(demo, speech, sounding, seconds):
    assert not surroundings(demo.recording, 12 * RATE).rings and Scene.of(demo, RATE, RATE).speech is demo
    assert surroundings(sounding(in_room(speech, seconds)).recording, 12 * RATE).rings


def test_each_channel_is_dried_by_its_own_filter_at_any_rate(demo, speech, sounding):
    wet = sounding(resample(np.column_stack([in_room(speech, seed=seed) for seed in (1, 2)]), RATE, 2 * RATE))
    words = tuple(
        replace(word, start=2 * word.start, lengths=tuple(2 * n for n in word.lengths)) for word in demo.words
    )
    wet = replace(wet, recording=replace(wet.recording, rate=2 * RATE), source_words=words)
    dry = resample(dried(wet, 24 * RATE), 2 * RATE, RATE)
    assert all(decibels(channel - speech, speech) < -9.5 for channel in dry.T)  # it was -6


def test_each_speaker_has_a_filter_of_their_own(demo, speech, sounding):
    turn = demo.words.texts().index("had", 20)
    cut = demo.words[turn].start
    words = tuple(replace(word, speaker=int(index >= turn)) for index, word in enumerate(demo.words))
    document = replace(sounding(np.append(in_room(speech)[:cut], in_room(speech, seed=2)[cut:])), source_words=words)
    for own, sample in ((slice(cut), 8 * RATE), (slice(cut + RATE, None), 19 * RATE)):
        assert decibels(dried(document, sample)[own, 0] - speech[own], speech[own]) < -8.5


def test_too_little_speech_is_left_as_it_is(echoing):
    assert not room_at(replace(echoing.recording), echoing.words[:6], 12 * RATE)


def test_what_is_taken_out_stops_ringing(echoing, speech):
    word = next(word for word in echoing.words if word.text == "them")
    scene, without = Scene.of(echoing, word.start, word.end), speech.copy()
    without[word.start : word.end] = 0
    take = scene.restored(Take(word.start, word.end, (np.zeros((word.end - word.start, 1)),), (), CUT))
    tail = slice(word.end, word.end + 1_400)
    wanted, made = in_room(without)[tail], take.samples[word.end - word.start :][:1_400, 0]
    assert decibels(made - wanted, echoing.read(tail.start, tail.stop)[:, 0] - wanted) < -3
    np.testing.assert_allclose(take.samples[-1], echoing.read(take.end - 1, take.end)[0], atol=1e-4)


def test_what_is_put_in_rings_as_the_room_would(echoing, speech):
    word, at = echoing.words[3], echoing.words[echoing.words.texts().index("them")].end + 6_000
    loud, scene = 10 * speech[word.start : word.start + 3_000], Scene.of(echoing, at, at + 300)
    wanted = in_room(np.pad(loud, (0, 1_400)))[len(loud) + 300 :]
    takes = (scene.restored(Take(at, at + 300, (loud[:, None],), (), method)) for method in (RECORDED, GENERATED))
    recorded, generated = (decibels(take.samples[len(loud) + 300 :][: len(wanted)], wanted) for take in takes)
    assert -4 < recorded < 1 and -12 < generated - recorded < -6


def test_the_ringing_stays_near_its_words_and_is_not_marked_as_generated(echoing, editor):
    document = echoing
    edited = editor.retype(document, document.text.replace("for them", "for us"))
    old, patch = next(word for word in document.words if word.text == "them"), edited.patches[0]
    assert 0.15 < (patch.end - old.end) / RATE < 0.2
    assert patch.spans[-1].end - patch.words[-1].end < 0.1 * RATE


def test_a_model_imitates_some_of_the_room_and_borrowed_words_bring_none(echoing, speech):
    cache = ContextCaches().of(echoing)
    imitated, borrowed = (cache_at(cache, 12 * RATE, dry).phrases.recording.read(0, len(speech)) for dry in (0, 1))
    np.testing.assert_array_equal(borrowed, dried(echoing, 12 * RATE))
    echoes = [decibels(each[:, 0] - speech, speech) for each in (borrowed, imitated, echoing.read(0, len(speech)))]
    assert echoes[0] + 0.5 < echoes[1] < echoes[2] - 2
