"""A whole training run: features in, a model folder out."""

import copy
from collections.abc import Collection
from dataclasses import asdict, dataclass
from pathlib import Path

import torch

from retake.audio.time import FRAME_RATE
from retake.errors import RetakeError
from retake.models.device import choose_device
from retake.models.e1.network import Network
from retake.models.folder import load_model, save_model
from retake.models.preset import load_preset
from retake.train.dataset import load_speakers
from retake.train.examples import Examples
from retake.train.loop import Tally, resume, run_stage
from retake.train.stages import plan_stages


@dataclass(frozen=True)
class Run:
    features: Path
    output: Path
    minutes: float
    preset: str = "compact"
    stages: Collection[str] = ()  # empty for all
    init: str | None = None
    hold_out: Collection[str] = ()
    checkpoints: Path | None = None
    device: str = "auto"
    seed: int = 0


def train(run: Run) -> dict[str, Tally]:
    """Stages that are left out keep their checkpoint's weights, or else those of `init`."""
    preset = load_preset(run.preset)
    torch.manual_seed(run.seed)
    network = load_model(run.init) if run.init else Network(preset.shape)
    if network.shape != preset.shape or not network.has_teachers:
        raise RetakeError(f"Cannot go on from {run.init}: it needs its teachers and the preset it was made with.")
    network.to(choose_device(run.device))
    plans = plan_stages(network, preset.recipe)
    names = [plan.name for plan in plans]
    if unknown := set(run.stages) - set(names):
        raise RetakeError(f"There is no stage {min(unknown)!r}: choose from {', '.join(names)}.")
    shares = {plan.name: plan.share for plan in plans if plan.name in (run.stages or names)}

    speakers = load_speakers(run.features)
    if unknown := set(run.hold_out) - speakers.keys():
        raise RetakeError(f"There is no speaker {min(unknown)!r} to hold out: use folder names from {run.features}.")
    training = [sittings for name, sittings in speakers.items() if name not in run.hold_out]
    checkpoints = run.checkpoints or run.output / "checkpoints"
    checkpoints.mkdir(parents=True, exist_ok=True)

    tallies: dict[str, Tally] = {}
    for plan in plans:
        checkpoint = checkpoints / f"{plan.name}.pt"
        before = copy.deepcopy(network.state_dict())
        stage = plan.start()
        origin = " ".join(f"{tallies[name].origin}/{tallies[name].steps}" for name in plan.follows) or "start"
        tally = tallies[plan.name] = resume(stage, checkpoint, origin)
        if plan.name in shares:
            # A model folder holds no listener, so `init` cannot stand in for that stage.
            if untrained := [n for n in plan.follows if not tallies[n].steps and (n == "listener" or not run.init)]:
                raise RetakeError(f"Stage {plan.name} builds on stage {untrained[0]}: add that to --stages.")
            seed = run.seed + tally.steps  # a resumed run must not replay its first batches
            torch.manual_seed(seed)
            seconds = 60 * run.minutes * shares[plan.name] / sum(shares.values())
            run_stage(stage, Examples(training, preset.recipe.window, seed), seconds, checkpoint, tally)
        for optimiser in stage.optimisers:
            optimiser.adopt_average()
        if not tally.steps and not (plan.follows and tallies[plan.follows[0]].steps):
            network.load_state_dict(before)

    frames = sum(len(speech.frames) for sittings in training for speech in sittings)
    record = {
        "speakers": len(training),
        "hours": round(frames / FRAME_RATE / 3600, 2),
        "held_out": sorted(run.hold_out),
        "continued": run.init is not None,
        "recipe": asdict(preset.recipe),
        "stages": {name: {"steps": t.steps, "seconds": round(t.seconds)} for name, t in tallies.items()},
    }
    save_model(network, run.output, record)
    return tallies
