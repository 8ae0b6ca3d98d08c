from dataclasses import replace

import numpy as np
import pytest
import torch

import retake
from retake.models.codecs.world import HOP
from retake.models.e1.conditions import Centre
from retake.models.e1.vocoder.mel_decoder import BANDS, MelDecoder, Sketch, log_mel, ripple_of, spectrogram
from retake.models.e1.vocoder.reference import Reference
from retake.models.e1.vocoder.synthesis import pieces_for, synthesise
from retake.models.folder import load_model
from retake.train.data.dataset import Dataset
from retake.train.plans import decoder as plan
from retake.train.prepare import prepare
from retake.train.preset import Recipe
from retake.train.run import Run, train


@pytest.fixture(scope="module")
def copy(demo):
    """Four seconds as recorded, then as vocoded from the rest, with their frames and the speaker's mean."""
    samples = demo.read(0, demo.length)[:, 0].astype(np.float64)
    speech = Reference.hear(samples, demo.words).speech
    clip, rest, mean = speech.crop(0, 400), speech.crop(400, len(speech.frames)), Centre.of(speech).mean
    vocoded = synthesise(clip.frames, pieces_for(clip, Reference.of(rest, samples[400 * HOP :])).excitation)
    return *(torch.from_numpy(each).float()[None] for each in (samples[: 400 * HOP], vocoded, clip.frames)), mean[None]


def miss(made, real):
    made, real = (log_mel(spectrogram(samples)).exp() for samples in (made, real))
    return (made - real).norm() / real.norm()


def test_a_decoder_s_gains_reach_the_samples(copy):
    _, vocoded, frames, mean = copy
    decoder = MelDecoder(4)
    assert decoder.correct(vocoded, frames, mean).allclose(vocoded, atol=1e-4)
    torch.nn.init.constant_(decoder.finish.bias, np.log(2))
    assert miss(decoder.correct(vocoded, frames, mean), 2 * vocoded) < 0.02


def test_a_decoder_leaves_silence_silent(copy):
    _, vocoded, frames, mean = copy
    decoder = MelDecoder(4)
    torch.nn.init.normal_(decoder.finish.weight, std=10)
    assert not decoder.correct(0 * vocoded, frames, mean).any()


@pytest.fixture
def recording(demo, tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "_CLIPS", 1)
    (tmp_path / "ann").mkdir()
    demo.export(tmp_path / "ann/one.wav")
    (tmp_path / "ann/one.txt").write_text(demo.text)
    return tmp_path / "ann"


def test_training_brings_vocoded_speech_nearer_its_recording(recording, tmp_path, tiny_preset, copy):
    train(Run(recording, tmp_path / "m", None, tiny_preset(shape="decoder_channels = 8"), ["decoder"], steps=250))
    real, vocoded, frames, mean = copy
    decoded = load_model(tmp_path / "m").decoder.correct(vocoded, frames, mean)
    assert miss(decoded, real) < 0.95 * miss(vocoded, real)


def test_the_discriminator_learns_which_is_real_and_leads_the_decoder_towards_it(recording, tmp_path):
    torch.manual_seed(0)
    prepare([recording], tmp_path / "f", workers=1)
    recipe, random = Recipe(2e-3, 0.9, batch=12), np.random.default_rng(0)
    stage = plan.plan_decoder(MelDecoder(4), recipe, Dataset(tmp_path / "f"))[1].start()
    discriminating, decoding = stage.lessons
    for _ in range(200):
        discriminating.optimiser.add_gradient(sum(discriminating.losses(stage.draw(random, 1)).values()))
        discriminating.optimiser.step(1)
    batch = stage.draw(random, 1)
    assert sum(discriminating.losses(batch).values()) < 0.45  # a guess scores 0.5
    before = decoding.losses(batch)["realism"].item()
    for _ in range(30):
        decoding.optimiser.add_gradient(decoding.losses(batch)["realism"])
        decoding.optimiser.step(1)
    assert decoding.losses(batch)["realism"] < 0.9 * before


def test_the_adversarial_stage_changes_only_the_decoder_and_is_kept_on_resuming(recording, tmp_path):
    run = Run(recording, tmp_path / "m", None, "compact", ["adversarial"], init="compact", steps=3)
    train(run)
    shipped, trained = load_model("compact").state_dict(), load_model(tmp_path / "m").state_dict()
    assert {name.split(".")[0] for name in shipped if not shipped[name].equal(trained[name])} == {"decoder"}
    train(replace(run, stages=["durations"], steps=1))
    assert load_model(tmp_path / "m").decoder.place.equal(trained["decoder.place"])


def test_the_shipped_decoder_brings_the_harmonics_nearer_their_recording(copy):
    real, vocoded, frames, mean = copy
    decoded = load_model("compact").decoder.correct(vocoded, frames, mean)
    wanted, before, after = (ripple_of(log_mel(spectrogram(each)))[..., :64] for each in (real, vocoded, decoded))
    assert (after - wanted).abs().mean() < 0.97 * (before - wanted).abs().mean()


def test_lost_samples_are_named_and_prepared_again(corpus, tmp_path, tiny_preset):
    prepare([corpus / "ann"], tmp_path / "f", workers=1)
    (samples,) = (tmp_path / "f").rglob("*.samples")
    samples.unlink()
    run = Run(tmp_path / "f", tmp_path / "m", None, tiny_preset(shape="decoder_channels = 2"), ["decoder"], steps=1)
    with pytest.raises(retake.RetakeError, match="retake prepare"):
        train(run)
    assert prepare([corpus / "ann"], tmp_path / "f", workers=1).new == 1
    assert train(run)["decoder"].steps == 1


def test_a_batch_can_be_drawn_in_mixed_precision(recording, tmp_path):
    prepare([recording], tmp_path / "f", workers=1)
    stage = plan.plan_decoder(MelDecoder(4), Recipe(2e-3, 0.9, batch=6), Dataset(tmp_path / "f"))[0].start()
    with torch.autocast("cpu", torch.bfloat16):
        assert sum(stage.lessons[0].losses(stage.draw(np.random.default_rng(0), 1)).values()).isfinite()


def test_mixed_precision_on_a_cpu_leaves_the_gradients_as_they_are():
    torch.manual_seed(0)
    decoder, sketch = MelDecoder(24), Sketch(*torch.randn(3, 1, 64, BANDS))
    torch.nn.init.normal_(decoder.finish.weight, std=0.1)

    def gradients(mixed):
        with torch.autocast("cpu", torch.bfloat16, enabled=mixed):
            loss = decoder(sketch).float().square().sum()
        return torch.autograd.grad(loss, list(decoder.parameters()))

    assert all(gradient.any() for gradient in gradients(False))
    torch.testing.assert_close(gradients(True), gradients(False))
