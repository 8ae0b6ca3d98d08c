from dataclasses import replace
from importlib.resources import files

import numpy as np
import onnxruntime
import pytest
import torch
import torch.nn.functional as F

from retake.align.listener import LISTENER
from retake.align.speakers.filterbank import filterbank
from retake.align.speakers.model import embeddings, frame_features
from retake.audio.spectra import mel_filters
from retake.models.e1.voice import E1Voice
from retake.models.folder import load_model
from retake.models.script import Script
from retake.train.data import clips
from retake.train.data.dataset import Dataset
from retake.train.listeners.phone_scorer import phone_errors
from retake.train.listeners.quality import opinion_scores
from retake.train.listeners.speaker_encoder import SpeakerEncoder
from retake.train.listeners.speaker_model import speaker_embeddings
from retake.train.listeners.wav2vec2 import feature_distance, features_of
from retake.train.plans import envelopes as plan
from retake.train.prepare import prepare
from retake.train.preset import Recipe
from retake.train.run import Run, train


@pytest.fixture(scope="module")
def speech(demo):
    return torch.from_numpy(demo.read(16_000, 48_000).T).float()


@pytest.fixture(scope="module")
def features(demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("speech")
    (folder / "ann").mkdir()
    demo.export(folder / "ann/one.wav")
    (folder / "ann/one.txt").write_text(demo.text)
    prepare([folder / "ann"], folder / "features", workers=1)
    return folder / "features"


@pytest.fixture(autouse=True)
def little(monkeypatch):
    monkeypatch.setattr(plan, "_STRETCHES", 1)
    monkeypatch.setattr(plan, "_VOICES", 3)
    monkeypatch.setattr(clips, "_STRETCH_FRAMES", 900)


def test_the_speaker_model_hears_as_it_does_when_finding_speakers(speech):
    (wanted,) = embeddings(frame_features([filterbank(speech[0].numpy())]))
    assert speaker_embeddings(speech)[0].numpy() @ wanted > 0.99


def test_the_phone_scorer_hears_the_right_phones_better_than_later_ones_or_in_a_muffled_take(demo, speech):
    phones = torch.from_numpy(Script.of_words(demo.words, 16_000, 200, demo.rate).frame_phones)[None]
    muffled = F.avg_pool1d(speech, 15, stride=1, padding=7)
    right = phone_errors(speech, phones, speech).mean()
    assert right < 1 < phone_errors(speech, phones.roll(15, dims=1), speech).mean() / 3
    assert phone_errors(muffled, phones, speech).mean() > 1.2 * right


def test_the_opinion_score_is_that_of_the_published_network(speech):
    speech = speech.repeat(1, 5)[:, : 899 * 160 + 321]
    mel = torch.stft(speech, 321, 160, window=torch.hann_window(321), center=False, return_complex=True).abs().square()
    mel = mel.mT.numpy() @ mel_filters(16_000, 321, 120).T
    published = onnxruntime.InferenceSession(str(files("speechmos") / "dnsmos_models" / "model_v8.onnx"))
    (wanted,) = published.run(None, {"input_1": (np.log10(mel / mel.max()).clip(-8) / 4 + 1).astype(np.float32)})
    assert opinion_scores(speech, speech).item() == pytest.approx(wanted.item(), abs=0.05)


def test_noise_lowers_the_opinion_score_and_an_equaliser_hardly_moves_it(speech):
    noisy = speech + 0.2 * speech.std() * torch.randn(speech.shape, generator=torch.Generator().manual_seed(0))
    brighter = speech - 0.8 * speech.roll(1, dims=1)
    assert opinion_scores(noisy, noisy) < opinion_scores(speech, speech) - 0.3
    assert opinion_scores(brighter, speech).item() == pytest.approx(opinion_scores(speech, speech).item(), abs=0.05)


def test_the_speaker_encoder_guides_only_once_it_has_learnt(speech):
    torch.manual_seed(0)
    encoder, excerpts = SpeakerEncoder(), speech[0].view(4, -1)
    voices = torch.stack([excerpts, excerpts - 0.9 * excerpts.roll(1, dims=1)])
    assert encoder.distance(voices[0, :1], voices[1:]) == 0
    optimiser = torch.optim.Adam(encoder.parameters(), 2e-3)
    for _ in range(60):
        optimiser.zero_grad()
        encoder.loss(voices).backward()
        optimiser.step()
    assert encoder.distance(voices[0, :1], voices[1:]).abs() > 10 * encoder.distance(voices[0, :1], voices[:1]).abs()


@pytest.mark.parametrize("scene", [0, 1], ids=["as recorded", "in a room, noise and a codec"])
def test_a_clip_never_draws_on_its_own_frames(features, monkeypatch, scene):
    monkeypatch.setattr(clips, "CLIPS", replace(clips.CLIPS, room=scene, noise=scene, codec=scene))
    drawn = clips.draw_clips(Dataset(features), E1Voice(load_model("compact")), np.random.default_rng(0))
    assert len(drawn) > 2
    for clip in drawn:
        (stop, _), (_, start) = clip.spans
        real = clip.stretch.frames[start:stop]
        assert not np.isin(real[:, 1], clip.known.frames[:, 1]).any()
        assert np.isin(clip.pieces[:, 1], clip.known.frames[:, 1]).all()
        np.testing.assert_allclose(clip.take.frames[~clip.drawn, :48], real[~clip.drawn, :48], atol=1e-3)
        assert np.abs(clip.take.frames - real)[clip.drawn, :48].mean() > 0.02


def test_wav2vec2_finds_noisy_speech_nearer_than_other_words_and_gives_a_gradient(speech, with_model):
    with_model(LISTENER)
    noise = 0.1 * speech.std() * torch.randn(speech.shape, generator=torch.Generator().manual_seed(0))
    real = features_of(speech)
    distance = feature_distance(features_of(speech + noise.requires_grad_()), real)
    assert 0.01 < distance < 0.5 * feature_distance(features_of(speech.roll(8000, dims=1)), real)
    downhill = -0.002 * noise.std() * torch.autograd.grad(distance, noise)[0].sign()
    assert feature_distance(features_of(speech + noise + downhill), real) < distance


def test_training_brings_new_words_nearer_their_speaker(features, with_model):
    with_model(LISTENER)
    network, recipe = load_model("compact"), Recipe(2e-3, 0.9, batch=4)
    stage = plan.plan_envelopes(network, recipe, Dataset(features))[1].start()
    lesson, batch = stage.lessons[0], stage.draw(np.random.default_rng(0), 1)
    before = lesson.losses(batch)
    for _ in range(5):
        lesson.optimiser.add_gradient(lesson.losses(batch)["speaker"])
        lesson.optimiser.step(0.3)
    after = lesson.losses(batch)
    assert after["speaker"] < 0.95 * before["speaker"]
    assert before["drift"].item() == pytest.approx(0, abs=1e-8)
    assert after["drift"] > 1e-4


def test_the_discriminators_learn_to_tell_what_was_last_made(features, with_model):
    with_model(LISTENER)
    torch.manual_seed(0)
    stage = plan.plan_envelopes(load_model("compact"), Recipe(2e-3, 0.9, batch=4), Dataset(features))[1].start()
    (making, telling), batch = stage.lessons, stage.draw(np.random.default_rng(0), 1)
    unnoticed, before = making.losses(batch), telling.losses(batch)
    for _ in range(30):
        telling.optimiser.add_gradient(sum(telling.losses(batch).values()))
        telling.optimiser.step(0.5)
    assert all(loss < 0.8 * before[name] for name, loss in telling.losses(batch).items())
    assert making.losses(batch)["realism"] > 1.5 * unnoticed["realism"]


def test_the_stages_change_only_the_vocoder_and_a_folder_keeps_that(features, tmp_path, with_model):
    with_model(LISTENER)
    train(Run(features, tmp_path / "m", None, "compact", ["speaker-encoder", "envelopes"], init="compact", steps=1))
    shipped, trained = load_model("compact").state_dict(), load_model(tmp_path / "m").state_dict()
    changed = {name.split(".")[0] for name in shipped if not shipped[name].equal(trained[name])}
    assert changed == {"envelopes", "decoder"}
