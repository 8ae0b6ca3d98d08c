import numpy as np
import pytest
import torch

from retake.models.codecs import world
from retake.models.e1.bands import from_bands, to_bands
from retake.models.e1.conditions import Centre, describe_hole
from retake.models.e1.durations import duration_losses, habits_of
from retake.models.e1.exemplars import find_exemplars
from retake.models.e1.vocoder.reference import Reference
from retake.models.folder import load_model
from retake.models.layers.transformer import rotary_angles, rotate
from retake.models.sampling import Sampling
from retake.models.script import Script, Speech


@pytest.fixture(scope="module")
def speech(short):
    return Reference.hear(short.read(0, short.length)[:, 0], short.words).speech.crop(0, 280)


def inpaint(network, speech, reference, hole=slice(101, 161)):
    conditions = describe_hole(speech, hole, reference, Centre.of(reference))
    with torch.no_grad():
        return network.speech.inpaint(conditions, Sampling.seeded(1))[0]


def spoiled(speech, where):
    frames = speech.frames.copy()
    frames[where, :4] += 1
    return Speech(speech.script, frames)


@pytest.mark.parametrize("name", ["compact", "compact-cascade"])
def test_a_model_sees_both_sides_but_never_the_hole(name, speech):
    network, reference = load_model(name), speech.crop(0, 100)
    made = inpaint(network, speech, reference)
    assert torch.equal(made, inpaint(network, spoiled(speech, slice(101, 161)), reference))
    for side in (slice(80, 101), slice(161, 180)):
        assert (made - inpaint(network, spoiled(speech, side), reference))[101:161].abs().mean() > 0.005
    np.testing.assert_allclose(made[:101], Centre.of(reference).remove(speech.frames[:101]), atol=1e-5)


def test_rotary_attention_depends_only_on_fractional_distance():
    q, k = torch.randn(2, 1, 1, 1, 8)

    def attention(a, b):
        angles = [rotary_angles(torch.tensor([[at]]), 8) for at in (a, b)]
        return (rotate(q, angles[0]) * rotate(k, angles[1])).sum().item()

    assert attention(0.25, 2.0) == pytest.approx(attention(7.75, 9.5), abs=1e-4)
    assert attention(0.25, 2.0) != pytest.approx(attention(0.25, 2.5), abs=1e-4)


def test_the_total_duration_loss_lets_errors_cancel():
    true, hidden = torch.tensor([[5.0, 15.0, 9.0]]), torch.tensor([[True, True, False]])
    assert duration_losses(torch.tensor([[15.0, 5.0, 50.0]]), true, hidden)["total"] == 0
    assert duration_losses(torch.tensor([[10.0, 15.0, 9.0]]), true, hidden)["total"] == pytest.approx(0.25)


def test_pace_continues_from_the_neighbours_and_more_so_if_it_is_the_speaker_s_habit(speech):
    predictor = load_model("compact").durations
    phones, durations = torch.tensor(speech.script.phones)[None], torch.tensor(speech.script.durations)[None]
    hidden = torch.zeros_like(durations, dtype=torch.bool)
    hidden[0, 10:16] = True

    def length(pace, habitual):
        habits = torch.from_numpy(habits_of(Script(speech.script.phones, speech.script.durations * habitual)))[None]
        return predictor(phones, durations * pace, hidden, habits)[hidden].sum()

    assert length(1.3, 1) > 1.15 * length(0.7, 1)
    assert length(1.3, 1.3) > 1.4 * length(0.7, 0.7)


def test_habits_tell_a_slow_speaker_who_pauses_and_doubt_a_few_phones(speech):
    script = Script.join([speech.script] * 10)
    slow = Script(script.phones, 2 * script.durations)
    fluent = script.select(~script.pauses)
    assert (habits_of(slow)[:3] > habits_of(script)[:3] + 3).all()
    assert habits_of(fluent)[3] < habits_of(script)[3] - 1
    assert np.abs(habits_of(slow.select(slice(1, 4)))[:3]).max() < np.abs(habits_of(slow)[:3]).max() / 3
    assert not habits_of(script.select(slice(0))).any()


def test_a_peak_in_the_envelope_is_a_peak_among_the_bands():
    frames = np.zeros((3, world.WIDTH), np.float32)
    peaks = np.exp(-(((np.arange(513) - np.array([[30], [100], [300]])) / np.array([[4], [8], [20]])) ** 2))
    frames[:, : world.CEPSTRA] = world.cepstra_of(np.exp(peaks))
    centred = torch.from_numpy(frames * world.IMPORTANCE)
    bands = to_bands(centred)
    assert (bands.argmax(dim=1).diff() > 8).all()
    assert (bands.square().topk(5).values.sum(dim=1) > 0.8 * bands.square().sum(dim=1)).all()
    torch.testing.assert_close(from_bands(bands), centred)


def test_the_band_layers_lose_nothing_by_skipping_the_context():
    layers = load_model("compact").speech.dit.generator.bands
    inputs = (torch.randn(1, 60, 96), *torch.randn(2, 1, 60, world.WIDTH), torch.randn(1, 1, 64))
    hole = torch.zeros(1, 60, 1)
    hole[:, 25:35] = 1
    whole = layers(*inputs, torch.ones_like(hole))
    torch.testing.assert_close(layers(*inputs, hole) * hole, whole * hole, rtol=1e-4, atol=1e-3)


def test_exemplars_of_the_same_words_are_those_words(speech):
    wanted = np.repeat(~speech.script.pauses, speech.script.durations)
    found, _ = find_exemplars(speech.script, wanted, speech)
    assert np.abs(found[:, 1] - speech.frames[wanted]).mean() < 0.01


def test_a_script_fills_its_frames_with_pauses(short):
    script = Script.of_words(short.words[2:4], 0, 299, short.rate)
    assert script.frames == 299
    assert script.pauses[[0, -1]].all()
    assert (~script.pauses).sum() == 5


def test_analysis_finds_a_known_pitch_and_survives_silence():
    frames = world.analyse(0.2 * (np.arange(16_000) * 125 / 16_000 % 1 - 0.5))[10:-10]
    assert frames[:, world.VOICING].all()
    np.testing.assert_allclose(np.exp(frames[:, world.PITCH]), 125, rtol=0.01)
    silent = world.analyse(np.zeros(4000))
    assert np.isfinite(silent).all()
    assert not silent[:, world.VOICING].any()
