"""The GPU path, as far as it can be checked with none; and on a GPU, where there is one."""

import functools
import re
from pathlib import Path

import numpy as np
import pytest
import torch
import torchgen
import yaml
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_leaves

import retake
from retake.models.e1.conditions import Centre, describe_hole
from retake.models.e1.vocoder.envelope_decoder import Clues
from retake.models.e1.vocoder.mel_decoder import Sketch
from retake.models.e1.vocoder.reference import Reference
from retake.models.folder import load_model
from retake.models.loaded import LoadedVoice
from retake.models.maths.diffusion import AdaptiveSchedule
from retake.models.sampling import Sampling
from retake.models.utterances import Utterances
from retake.models.voice import Line

PAPERS = ["e1-paper", "matcha", "sesd"]
META, CPU = torch.device("meta"), torch.device("cpu")
needs_cuda = pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no CUDA device")


@functools.cache
def operators():
    """Torch's own table of its operators, with their kernels for each kind of device."""
    table = Path(torchgen.__file__).parent / "packaged/ATen/native/native_functions.yaml"
    return {entry["func"].partition("(")[0]: entry for entry in yaml.load(table.read_bytes(), yaml.CSafeLoader)}


def runs_on_mps(name):
    """A kernel that is composed of others counts if its form that writes to `out` does, since it calls that."""
    entry = operators()[name]
    kernels = ", ".join(entry.get("dispatch", ()))
    if "MPS" in re.split(r",\s*", kernels):
        return True
    if "structured_delegate" in entry:
        return runs_on_mps(entry["structured_delegate"])
    out = name.partition(".")[0] + ".out"
    composed = "Composite" in kernels or not (kernels or "ufunc_inner_loop" in entry)
    return composed and (name == out or out not in operators() or runs_on_mps(out))


class OneDeviceOnly(TorchDispatchMode):
    """As strict as CUDA and MPS together, with `meta` for the GPU.

    Only scalars may be on another device than the rest, and an operator there needs an MPS kernel and no float64.
    """

    def __torch_dispatch__(self, operation, types, args=(), kwargs=None):
        devices = {leaf.device for leaf in tree_leaves((args, kwargs)) if torch.is_tensor(leaf) and leaf.ndim}
        assert len(devices) <= 1, operation
        result = operation(*args, **kwargs or {})
        on_gpu = [leaf for leaf in tree_leaves((args, kwargs, result)) if torch.is_tensor(leaf) and leaf.is_meta]
        assert not on_gpu or runs_on_mps(operation.name().removeprefix("aten::")), operation
        assert not any(leaf.dtype == torch.float64 for leaf in on_gpu), operation
        return result


@pytest.fixture(params=["compact", "compact-cascade", *PAPERS])
def model(request, data):
    return data / "formats" / f"model-1-{request.param}" if request.param in PAPERS else request.param


@pytest.mark.parametrize(
    "fault",
    [
        lambda: torch.ones(2, device=META)[torch.tensor([0])],
        lambda: torch.logspace(0, 1, 4, device=META),
        lambda: torch.ones(2, device=META).double(),
    ],
)
def test_the_check_notices_what_a_gpu_would_refuse(fault):
    with OneDeviceOnly(), pytest.raises(AssertionError):
        fault()


@pytest.mark.parametrize("steps", [None, 2])
@pytest.mark.parametrize("name", ["compact", "compact-cascade"])
def test_a_compact_model_leaves_no_tensor_on_the_cpu(name, steps, short):
    speech = Reference.hear(short.read(0, short.length)[:, 0], short.words).speech.crop(0, 280)
    conditions = describe_hole(speech, slice(100, 160), speech, Centre.of(speech)).to(META)
    clues = Clues.batch([Clues.of(speech, np.ones(280, bool), speech.frames, speech, Centre.of(speech))], META)
    network = load_model(name).to(META)
    with OneDeviceOnly():
        assert network.speech.inpaint(conditions, Sampling.seeded(0, steps=steps)).is_meta
        assert network.durations(conditions.phones, conditions.positions, conditions.positions > 0).is_meta
        assert network.speech.losses(conditions, conditions.known)["flow"].is_meta
        network.speech.mean_loss(conditions, conditions.known).backward()  # as in learning a voice
        assert network.envelopes(clues).is_meta
        assert not network.decoder or network.decoder(Sketch(*torch.zeros(3, 1, 20, 128, device=META))).is_meta


@pytest.mark.parametrize("steps", [None, 2])
@pytest.mark.parametrize("family", PAPERS)
def test_a_paper_model_leaves_no_tensor_on_the_cpu(family, steps, build, gap):
    network, sampling = build(family).to(META), Sampling.seeded(0, steps=steps)
    with OneDeviceOnly():
        assert network.measure(gap, sampling).is_meta
        assert network.inpaint(gap, *network.lay_out(gap, 24), sampling).is_meta


def test_training_leaves_no_tensor_on_the_cpu(build, utter):
    batch = Utterances.of([utter("see you"), utter("on monday")], META)
    e1, sesd, schedule = build("e1-paper").to(META), build("sesd").to(META), AdaptiveSchedule().to(META)
    with OneDeviceOnly():
        assert e1.autoencoder_losses(batch)["flow"].is_meta
        assert e1.tokens.generator.draw(e1.text_example(batch)).is_meta
        schedule.learn(sesd.losses(batch, schedule)["tally"])


@pytest.mark.parametrize("family", PAPERS)
def test_half_precision_gives_nearly_the_same_frames(family, build, gap):
    network = build(family)
    known, hole = network.lay_out(gap, 24)
    with torch.no_grad():
        full = network.inpaint(gap, known, hole, Sampling.seeded(0))
        with torch.autocast("cpu", torch.float16):
            half = network.inpaint(gap, known, hole, Sampling.seeded(0))
    assert 0 < (half - full).abs().mean() < 0.02 * full.abs().mean()


def test_the_trial_runs_the_networks(model):
    voice, ran = LoadedVoice(load_model(model), CPU), []
    for module in voice.network.modules():
        module.register_forward_hook(lambda *_: ran.append(1))
    voice.trial()
    assert ran


def test_a_device_that_cannot_edit_gives_way_to_the_cpu(model, caplog):
    voice = LoadedVoice.load(model, META)  # which takes the weights, but computes nothing
    assert voice.device == CPU
    assert "failed a trial edit" in voice.fallback
    assert voice.fallback in caplog.text
    voice.trial()


def test_samples_that_are_not_numbers_fail_the_trial():
    voice = LoadedVoice(load_model("compact"), CPU)
    voice.network.decoder.register_forward_hook(lambda _module, _inputs, gains: gains * torch.nan)
    with pytest.raises(FloatingPointError):
        voice.trial()


@pytest.mark.parametrize("error", [torch.OutOfMemoryError(), RuntimeError("MPS backend out of memory (MPS allocated")])
def test_running_out_of_gpu_memory_moves_the_voice_to_the_cpu(error, data, caplog):
    def run_out(*_):
        if voice.device != CPU or starved:
            raise error

    voice, starved = LoadedVoice(load_model(data / "formats" / "model-1-matcha"), CPU), False
    wanted = voice.read_aloud(Line.alone("hello"), 0)
    voice.network.decoder.register_forward_pre_hook(run_out)
    voice.device = META  # stands in for the GPU; the weights stay where they can be read
    np.testing.assert_array_equal(voice.read_aloud(Line.alone("hello"), 0), wanted)
    assert "now runs on the CPU" in caplog.text
    starved = True
    with pytest.raises(MemoryError):
        voice.read_aloud(Line.alone("hello"), 0)


@needs_cuda
def test_cuda_edits_as_the_cpu_does(model, short):
    text = short.text.replace("young", "old")
    on_cpu, on_cuda = (retake.Editor(model, device=name).retype(short, text) for name in ("cpu", "cuda"))
    (first,), (second,) = (document.report()["edits"] for document in (on_cpu, on_cuda))
    assert second["output"] == pytest.approx(first["output"], abs=0.06 * short.rate)
    assert 0.5 < on_cuda.read(*second["output"]).std() / on_cpu.read(*first["output"]).std() < 2


@needs_cuda
def test_cuda_with_no_memory_to_spare_falls_back(short, caplog):
    torch.cuda.empty_cache()
    torch.cuda.set_per_process_memory_fraction(1e-6)
    try:
        edited = retake.Editor(device="cuda").retype(short, short.text.replace("young", "old"))
    finally:
        torch.cuda.set_per_process_memory_fraction(1.0)
    assert edited.report()["edits"][0]["new"] == "old"
    assert "now runs on the CPU" in caplog.text
