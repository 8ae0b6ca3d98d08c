"""The real libraries load tiny models saved in their own formats."""

import sys

import bigvgan
import huggingface_hub.constants
import numpy as np
import pytest
import soundfile
import soxr
import torch
import transformers

from retake.errors import RetakeError
from retake.models.codecs import EncodecLatents, Mel
from retake.models.folder import load_model, save_model
from retake.models.maths.diffusion import AdaptiveSchedule
from retake.models.sampling import Sampling
from retake.models.sesd.text import byte_ids
from retake.models.utterances import Utterances

CPU = torch.device("cpu")


@pytest.fixture(autouse=True)
def hub(tmp_path, monkeypatch):
    """An empty cache, and no network."""
    monkeypatch.setattr(huggingface_hub.constants, "HF_HUB_OFFLINE", True)
    monkeypatch.setattr(huggingface_hub.constants, "HF_HUB_CACHE", str(tmp_path / "hub"))
    return tmp_path / "hub"


@pytest.fixture(scope="module")
def speech(clip):
    return soxr.resample(soundfile.read(clip, dtype="float32")[0], 16_000, 24_000)[12_000:36_000]


def save_bigvgan(folder, bands=100):
    settings = {"sampling_rate": 24_000, "hop_size": 256, "num_mels": bands, "upsample_initial_channel": 8}
    settings |= {"upsample_rates": [16, 16], "upsample_kernel_sizes": [32, 32], "activation": "snakebeta"}
    settings |= {
        "resblock": "1",
        "resblock_kernel_sizes": [3],
        "resblock_dilation_sizes": [[1]],
        "snake_logscale": True,
    }
    vocoder = bigvgan.BigVGAN(bigvgan.AttrDict(settings))
    vocoder.save_pretrained(folder)
    return vocoder


@pytest.fixture
def byt5(tmp_path):
    config = transformers.T5Config(
        vocab_size=384, d_model=8, d_kv=4, d_ff=16, num_layers=1, num_heads=2, decoder_start_token_id=0
    )
    transformers.T5ForConditionalGeneration(config).save_pretrained(tmp_path / "byt5")
    return str(tmp_path / "byt5")


def test_mel_frames_are_bigvgans(speech):
    theirs = bigvgan.mel_spectrogram(torch.from_numpy(speech)[None], 1024, 100, 24_000, 256, 1024, 0)[0].T
    np.testing.assert_allclose(Mel().encode(speech), theirs, atol=0.01)


def test_griffin_lim_gives_the_frames_back(speech):
    frames = Mel().encode(speech)
    assert np.abs(Mel().encode(Mel().decode(frames)) - frames)[2:-2].mean() < 0.15


@pytest.mark.parametrize("by_name", [False, True])
def test_bigvgan_loads_from_a_folder_or_by_name(speech, hub, by_name):
    folder = hub / "models--tiny--vocoder" / "snapshots" / ("0" * 40)
    theirs, frames = save_bigvgan(folder), Mel().encode(speech)
    (folder.parents[1] / "refs").mkdir()
    (folder.parents[1] / "refs" / "main").write_text(folder.name)
    made = Mel("tiny/vocoder" if by_name else str(folder)).decode(frames)
    np.testing.assert_allclose(made, theirs(torch.from_numpy(frames.T)[None]).detach()[0, 0], atol=1e-6)


@pytest.mark.parametrize(("fault", "said"), [("extra", 'pip install ".[bigvgan]"'), ("bands", "100-band")])
def test_without_bigvgan_griffin_lim_stands_in_and_says_why(speech, tmp_path, monkeypatch, caplog, fault, said):
    save_bigvgan(tmp_path / "vocoder", bands=80)
    if fault == "extra":
        monkeypatch.setitem(sys.modules, "bigvgan", None)
    frames = Mel().encode(speech)
    np.testing.assert_array_equal(Mel(str(tmp_path / "vocoder")).decode(frames), Mel().decode(frames))
    assert said in caplog.text


def test_encodec_latents_decode_as_its_own_round_trip_does(speech, tmp_path):
    config = transformers.EncodecConfig(num_filters=2, num_lstm_layers=1, codebook_size=16, target_bandwidths=[1.5])
    theirs = transformers.EncodecModel(config).eval()
    for layer in theirs.quantizer.layers:
        layer.codebook.embed.normal_(std=0.05)
    theirs.save_pretrained(tmp_path / "encodec")
    codec = EncodecLatents(str(tmp_path / "encodec"))
    frames = codec.encode(speech)
    assert frames.shape == (75, 128)
    wanted = theirs(torch.from_numpy(speech)[None, None]).audio_values.detach()[0, 0]
    np.testing.assert_allclose(codec.decode(frames), wanted, atol=1e-5)


def test_a_missing_model_is_named(speech, tmp_path):
    with pytest.raises(RetakeError, match="Cannot load EnCodec"):
        EncodecLatents(str(tmp_path)).encode(speech)


def test_byte_ids_are_byt5s():
    texts = ["café au lait", "no"]
    theirs = transformers.ByT5Tokenizer()(texts, padding=True, return_tensors="pt")
    ids, valid = byte_ids(texts, CPU)
    assert torch.equal(ids, theirs.input_ids)
    assert torch.equal(valid[..., 0].long(), theirs.attention_mask)


def test_sesd_reads_with_a_frozen_byt5_and_teaches_another_to_write_durations(build, byt5, utter, gap, tmp_path):
    network, batch = build("sesd", text_weights=byt5), Utterances.of([utter("see you on monday")], CPU)
    assert not any(name.startswith("reader") for name in network.state_dict())
    network.losses(batch, AdaptiveSchedule())["v"].backward()
    assert network.denoiser.layers[0].reading.keys.weight.grad.any()
    optimiser = torch.optim.Adam(network.durations.parameters(), 0.03)
    for _ in range(120):
        optimiser.zero_grad()
        network.duration_losses(batch)["length"].backward()
        optimiser.step()
    save_model(network, tmp_path / "model", {})
    loaded = load_model(tmp_path / "model")
    drawn = loaded.durations.draw(byte_ids(batch.texts, CPU)[0], torch.Generator().manual_seed(0))
    assert drawn == batch.frames.shape[1] / 100
    assert np.isfinite(loaded.fill(gap, Sampling.seeded(0)).frames).all()
