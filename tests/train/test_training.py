import itertools
import json
import types

import numpy as np
import pytest
import soundfile
import torch

import retake
from retake.cli import main
from retake.models.conditions import Centre
from retake.models.e1.network import Network
from retake.models.folder import load_model
from retake.models.preset import load_preset
from retake.models.world import WIDTH, cepstra_of, envelope_of
from retake.train import loop
from retake.train.examples import draw_hole
from retake.train.optimiser import Optimiser, orthogonalise
from retake.train.perturb import formant_shift
from retake.train.prepare import prepare
from retake.train.run import Run, train
from retake.train.stages import FlowStage


@pytest.fixture
def corpus(tmp_path, clip, clip_text):
    samples = soundfile.read(clip)[0]
    for folder in ("ann", "7/1"):
        (tmp_path / "speech" / folder).mkdir(parents=True)
    soundfile.write(tmp_path / "speech/ann/one.wav", samples, 16_000)
    (tmp_path / "speech/ann/one.txt").write_text(clip_text)
    soundfile.write(tmp_path / "speech/7/1/7-1-0.flac", samples, 16_000)
    (tmp_path / "speech/7/1/7-1.trans.txt").write_text(f"7-1-0 {clip_text.upper()}\n")
    for hidden in ("._7-1.trans.txt", "._7-1-0.flac"):  # as macOS leaves in archives
        (tmp_path / "speech/7/1" / hidden).write_bytes(b"\0\5\26\7")
    return tmp_path / "speech"


@pytest.fixture
def features(corpus, tmp_path):
    prepare([corpus], tmp_path / "features", workers=1)
    return tmp_path / "features"


@pytest.fixture(autouse=True)
def every_step_takes_a_second(monkeypatch):
    monkeypatch.setattr(loop, "time", types.SimpleNamespace(monotonic=itertools.count().__next__))


def test_preparing_caches_skips_and_notices_changes(corpus, tmp_path):
    (corpus / "ann/bad.wav").write_text("not audio")
    (corpus / "ann/bad.txt").write_text("hello")
    first = prepare([corpus], tmp_path / "f", workers=2)
    (corpus / "ann/one.txt").write_text("he was not an ill disposed young men")
    second = prepare([corpus], tmp_path / "f", workers=1)
    assert [(run.new, run.cached, len(run.skipped)) for run in (first, second)] == [(2, 0, 1), (1, 1, 1)]
    assert sorted(path.parts[-3] for path in (tmp_path / "f").rglob("*.npz")) == ["7", "ann"]


@pytest.mark.parametrize(
    ("cascade", "stages"),
    [
        (False, ["durations", "flow", "listener", "distil"]),
        (True, ["durations", "autoencoder", "flow", "distil-decoder", "distil"]),
    ],
)
def test_a_tiny_model_goes_through_every_stage_and_edits(corpus, tmp_path, tiny_preset, short, cascade, stages):
    preset, model = tiny_preset(cascade), tmp_path / "model"
    assert main(["prepare", str(corpus), "-o", str(tmp_path / "f"), "--workers", "1"]) == 0
    assert main(["train", str(tmp_path / "f"), "-o", str(model), "--minutes", "1.5", "--preset", preset]) == 0
    record = json.loads((model / "model.json").read_text())["training"]["stages"]
    assert list(record) == stages
    assert sum(stage["seconds"] for stage in record.values()) == pytest.approx(90, abs=len(stages))

    torch.manual_seed(0)
    untrained, trained = Network(load_preset(preset).shape).state_dict(), load_model(model).state_dict()
    assert [name for name in trained if torch.equal(trained[name], untrained[name].half().float())] == []
    for name in (name for name in trained if name.endswith("generator.finish.weight")):
        assert not torch.equal(trained[name], trained[name.replace("generator", "teacher")])
    edited = retake.Editor(model).retype(short, short.text.replace("young", "old"))
    assert edited.report()["edits"][0]["new"] == "old"


def test_a_killed_run_resumes_and_its_loss_falls(features, tmp_path, tiny_preset, monkeypatch):
    run = Run(features, tmp_path / "model", minutes=2.5, preset=tiny_preset(), stages=["flow"])
    step, seen = FlowStage.step, []

    def dying_step(self, examples, index, pace):
        seen.append(index)
        if len(seen) == 56:
            raise KeyboardInterrupt
        return step(self, examples, index, pace)

    monkeypatch.setattr(loop, "CHECKPOINT_SECONDS", 50)
    monkeypatch.setattr(FlowStage, "step", dying_step)
    with pytest.raises(KeyboardInterrupt):
        train(run)
    assert train(run)["flow"].steps == 150
    assert seen[55:57] == [55, 50]
    log = [json.loads(line) for line in (run.output / "checkpoints/flow.jsonl").read_text().splitlines()]
    assert log[-1]["mean"] < 0.9 * log[0]["mean"]


def test_more_flow_training_restarts_the_distillation(features, tmp_path, tiny_preset):
    def run(stage, seconds):
        return train(Run(features, tmp_path / "model", seconds / 60, tiny_preset(), [stage]))["distil"].steps

    assert [run("flow", 3), run("listener", 3), run("distil", 3), run("durations", 3), run("flow", 6)] == [
        0,
        0,
        3,
        3,
        0,
    ]


def test_going_on_from_a_model_keeps_the_stages_left_out(features, tmp_path, tiny_preset, data):
    start = data / "formats" / "model-1"
    train(Run(features, tmp_path / "model", 0.1, tiny_preset(), ["durations"], init=str(start)))
    before, after = load_model(start).state_dict(), load_model(tmp_path / "model").state_dict()
    assert {name.split(".")[0] for name in before if not torch.equal(before[name], after[name])} == {"durations"}


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["--stages", "x"], "no stage"),
        (["--stages", "distil"], "builds on stage flow"),
        (["--hold-out", "x"], "no speaker"),
        (["--hold-out", "7", "ann"], "Too little"),
    ],
)
def test_bad_training_flags_are_named(features, tmp_path, tiny_preset, capsys, flags, complaint):
    assert main(["train", str(features), "-o", str(tmp_path / "m"), "--preset", tiny_preset(), *flags]) == 1
    assert complaint in capsys.readouterr().err


def test_a_tenth_of_the_masks_hide_everything():
    random = np.random.default_rng(0)
    holes = [draw_hole(300, 8, random) for _ in range(5000)]
    assert np.mean([hole == slice(0, 300) for hole in holes]) == pytest.approx(0.1, abs=0.02)
    assert np.mean([0 < hole.start < hole.stop < 300 for hole in holes]) > 0.8


def test_the_average_trails_the_weights():
    weight = torch.nn.Parameter(torch.zeros(1))
    optimiser = Optimiser({"w": weight}, ema_decay=0.5, muon=False)
    for _ in range(50):
        optimiser.descend(-weight.sum(), 0.1)
    assert weight.item() == pytest.approx(5.0, abs=1e-3)
    optimiser.adopt_average()
    assert weight.item() == pytest.approx(4.9, abs=1e-3)


def test_orthogonalising_evens_the_singular_values():
    values = torch.linalg.svdvals(orthogonalise(torch.diag(torch.tensor([9.0, 1.0, 0.1]))))
    assert 0.6 < values.min() <= values.max() < 1.3


def test_a_formant_shift_moves_a_peak():
    centre, frames = Centre(np.zeros(WIDTH, np.float32), 0), np.zeros((1, WIDTH))
    frames[:, :48] = cepstra_of(np.exp(2 * np.exp(-(((np.arange(513.0)[None] - 100) / 20) ** 2))))
    shifted = centre.restore(centre.remove(frames) @ formant_shift(1.12).numpy())
    assert np.argmax(envelope_of(shifted)) == pytest.approx(112, abs=2)
