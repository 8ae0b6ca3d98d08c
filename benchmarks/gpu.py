"""Tries all that Retake does on a GPU, on the demo's speech and with no network.

    python benchmarks/gpu.py
    python benchmarks/gpu.py --device cpu --small

Each check prints a line of JSON with its seconds and peak memory. One that fails prints its error, the rest still run,
and the exit code is non-zero. It needs the `train` extra.
"""

import argparse
import gc
import json
import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import numpy as np
import soundfile
import torch

from retake import Document, Editor, open_document
from retake.audio.spectra import mel_filters, spectra
from retake.draft.draft import Draft
from retake.models.device import choose_device
from retake.models.e1.analysis import reference_of
from retake.models.e1.conditions import Centre, describe_hole
from retake.models.folder import load_model
from retake.models.sampling import Sampling
from retake.train.checkpoint import Unsaved
from retake.train.cluster import Cluster
from retake.train.data.dataset import Dataset
from retake.train.dry_run import peak_bytes
from retake.train.loop import Loop
from retake.train.plans import PLANNERS
from retake.train.prepare import prepare
from retake.train.preset import Preset, load_preset
from retake.train.run import Run, first_network
from retake.train.schedule import Budget
from retake.train.stages import part_of
from retake_resources import DEMO_AUDIO, shipped_models

FULL_PRESETS = ("compact", "compact-cascade", "matcha", "sesd", "paper")
SMALL_PRESETS = ("compact", "compact-cascade", "compact-matcha", "compact-sesd", "compact-untimed")
EDITS = (("selfish", "nervous"), ("then leisure", "a quiet morning in the garden"), ("young ", ""))
# Half precision may round a phone's length the other way, and then other pieces of the speaker are chosen.
MOST_SECONDS_APART, MOST_DECIBELS_APART = 0.03, 3.0
Figures = dict[str, Any]


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)


def _mean_spectrum(document: Document) -> np.ndarray:
    """Of its edit, in decibels."""
    power = np.abs(spectra(document.read(*document.patch_spans[0])[:, 0], 512)) ** 2
    return 10 * np.log10(power.mean(axis=0) @ mel_filters(document.rate, 512, 20).T)


def _with_random_parts(preset: Preset, folder: Path) -> Preset:
    """EnCodec and ByT5-base at their real sizes but with random weights, so that no download is needed."""
    import transformers

    transformers.EncodecModel(transformers.EncodecConfig()).save_pretrained(folder / "encodec")
    sizes = {"vocab_size": 384, "d_model": 1536, "d_ff": 3968, "num_layers": 18, "num_decoder_layers": 6}
    config = transformers.T5Config.from_dict(sizes | {"num_heads": 12, "feed_forward_proj": "gated-gelu"})
    config.decoder_start_token_id = 0
    transformers.T5ForConditionalGeneration(config).save_pretrained(folder / "byt5")
    shape = replace(preset.shape, codec_weights=str(folder / "encodec"), text_weights=str(folder / "byt5"))
    return replace(preset, shape=shape)


def _random_wav2vec2(folder: Path) -> Path:
    """The layers that training listens through, with random weights for the same reason."""
    import transformers

    transformers.Wav2Vec2ForCTC(transformers.Wav2Vec2Config(num_hidden_layers=2)).save_pretrained(folder / "wav2vec2")
    return folder / "wav2vec2"


@dataclass(frozen=True)
class Trial:
    device: torch.device
    small: bool
    demo: Document
    folder: Path

    def seconds(self, work: Callable[[], object]) -> float:
        """The median, after a run that loads the kernels."""
        times = []
        for _ in range(2 if self.small else 8):
            started = time.perf_counter()
            work()
            if self.device.type != "cpu":
                torch.accelerator.synchronize()
            times.append(time.perf_counter() - started)
        return round(median(times[1:]), 4)

    def editor(self, model: str) -> Editor:
        editor = Editor(model, device=str(self.device))
        _require(not editor.device_note, editor.device_note)
        return editor

    def edits(self, model: str) -> Figures:
        """The same edits here and on the CPU."""
        editors, apart = (self.editor(model), Editor(model, device="cpu")), []
        texts = [self.demo.text.replace(old, new) for old, new in EDITS]
        for text in texts:
            here, there = (editor.retype(self.demo, text) for editor in editors)
            decibels = np.sqrt(np.mean((_mean_spectrum(here) - _mean_spectrum(there)) ** 2))
            apart.append((abs(here.length - there.length) / here.rate, float(decibels)))
        seconds, decibels = np.max(apart, axis=0).round(3).tolist()
        _require(seconds <= MOST_SECONDS_APART and decibels <= MOST_DECIBELS_APART, f"{seconds} s, {decibels} dB apart")
        own, cpu = (self.seconds(partial(editor.retype, self.demo, texts[0])) for editor in editors)
        _require(not editors[0].device_note, editors[0].device_note)
        return {"seconds_apart": seconds, "decibels_apart": decibels, "edit_seconds": own, "on_the_cpu": cpu}

    def dit(self, model: str) -> Figures:
        """Half a second of speech, with 1.3 s on each side."""
        speech = reference_of(self.editor(model).hear_speaker(self.demo, 0).phrases).speech
        hole = describe_hole(speech.crop(0, 312), slice(130, 182), speech.crop(312, 5000), Centre.of(speech))
        network: Any = load_model(model).to(self.device)

        @torch.inference_mode()
        def sample(steps: int | None) -> None:
            with torch.autocast("cuda", torch.float16, enabled=self.device.type == "cuda"):
                frames = network.speech.inpaint(hole.to(self.device), Sampling.seeded(0, steps=steps))
            _require(bool(frames.isfinite().all()), "the frames are not numbers")

        steps = 4 if self.small else 128
        return {
            "one_step": self.seconds(partial(sample, None)),
            f"teacher_{steps}": self.seconds(partial(sample, steps)),
        }

    def learning(self) -> Figures:
        editor, at = self.editor("compact"), self.demo.text.index(EDITS[0][0])
        voice = editor.learn(editor.hear_speaker(self.demo, 0), 2 if self.small else 20)
        draft = Draft.of(self.demo).typing(at, at + len(EDITS[0][0]), EDITS[0][1])
        plain, learnt = (editor.render(draft, voices).patches[0].samples for voices in ((), [voice]))
        _require(not np.array_equal(plain, learnt), "learning changed nothing")
        return {"megabytes_learnt": round(len(voice.weights) / 1e6, 1)}

    def _speech(self) -> Path:
        """The demo's sentences, as a corpus."""
        folder, words, first = self.folder / "speech", self.demo.words, 0
        (folder / "demo").mkdir(parents=True, exist_ok=True)
        for number, line in enumerate(self.demo.text.splitlines()):
            stop = self.demo.typed.words_between(0, self.demo.text.index(line) + len(line)).stop
            samples = self.demo.read(words[first].start - 800, words[stop - 1].end + 800)
            soundfile.write(folder / f"demo/{number}.wav", samples, self.demo.rate)
            (folder / f"demo/{number}.txt").write_text(line)
            first = stop
        return folder

    def training(self, name: str) -> Figures:
        """Two steps of every stage, each on as much as one of the preset's parts of a batch."""
        preset = _with_random_parts(load_preset(name), self.folder) if name == "sesd" else load_preset(name)
        recipe, parts = replace(preset.recipe, parts=1, critic_updates=1, warm_up=1), preset.recipe.parts
        batch, seconds = (1, 0) if self.small else (part_of(recipe.batch, parts), recipe.batch_seconds / parts)
        recipe = replace(recipe, batch=batch, batch_seconds=seconds, distil_batch=min(recipe.distil_batch, batch))
        kind = replace(preset.features, aligner="sphinx")
        prepare([self._speech()], features := self.folder / kind.frames, 1, kind)
        network, cluster = first_network(Run(features, self.folder), preset)[0], Cluster(str(self.device))
        stages = {}
        for plan in PLANNERS[preset.family](network.to(self.device), recipe, Dataset(features)):
            stage, checkpoint = plan.start(), Unsaved(self.folder / f"{name}-{plan.name}.pt", "")
            weights, loop = list(stage.lessons[-1].optimiser.weights.values()), Loop(recipe, cluster)
            before = [float(weight.detach().double().sum()) for weight in weights]
            loop.train(stage, checkpoint, Budget(steps=1))
            first = checkpoint.tally.seconds
            loop.train(stage, checkpoint, Budget(steps=2))
            _require(before != [float(each.detach().double().sum()) for each in weights], f"{plan.name} learnt nothing")
            millions = round(sum(weight.numel() for weight in weights) / 1e6, 1)
            stages[plan.name] = {"millions": millions, "step_seconds": round(checkpoint.tally.seconds - first, 3)}
            del stage, weights
        return stages


def _run(name: str, check: Callable[[], Figures], device: torch.device) -> bool:
    gc.collect()
    if device.type == "cuda":
        torch.cuda.empty_cache()
        torch.cuda.reset_peak_memory_stats(device)
    started = time.perf_counter()
    try:
        figures = check()
    except Exception as error:  # one fault must not hide the next
        traceback.print_exc()
        figures = {"failed": repr(error)[:300]}
    spent = {"seconds": round(time.perf_counter() - started, 1), "peak_gb": round(peak_bytes(device) / 1e9, 2)}
    print(json.dumps({"check": name} | figures | spent), flush=True)
    return "failed" not in figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--device", default="cuda")
    parser.add_argument("--small", action="store_true", help="the small presets, one example a batch, and few runs")
    parser.add_argument("--only", default="", metavar="WORD", help="run only the checks that have this in their name")
    options = parser.parse_args()
    os.environ |= {"HF_HUB_OFFLINE": "1", "ACCELERATE_MIXED_PRECISION": "bf16"}
    device = choose_device(options.device)
    card = torch.cuda.get_device_name(device) if device.type == "cuda" else device.type
    print(json.dumps({"torch": torch.__version__, "device": card}))
    demo = open_document(DEMO_AUDIO, DEMO_AUDIO.with_suffix(".txt").read_text("utf-8"), speakers=1)
    with (
        tempfile.TemporaryDirectory() as folder,
        patch("retake.train.listeners.wav2vec2.download", lambda _model: _random_wav2vec2(Path(folder))),
    ):
        trial, presets = (
            Trial(device, options.small, demo, Path(folder)),
            SMALL_PRESETS if options.small else FULL_PRESETS,
        )
        checks: dict[str, Callable[[], Figures]] = {}
        for model in shipped_models():
            checks |= {f"edits {model}": partial(trial.edits, model), f"dit {model}": partial(trial.dit, model)}
        checks |= {"learning": trial.learning} | {f"training {name}": partial(trial.training, name) for name in presets}
        passed = [_run(name, check, device) for name, check in checks.items() if options.only in name]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
