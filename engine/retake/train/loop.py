"""The one training loop: a stage, a time budget, and a checkpoint to resume from."""

import json
import pickle
import time
from collections import defaultdict
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import fmean

import torch
from tqdm import tqdm

from retake.errors import RetakeError
from retake.files import replacing
from retake.train.examples import Examples
from retake.train.stages import Stage

CHECKPOINT_SECONDS = 90.0
_LONGEST_STEP = 60.0  # seconds; a longer step means that the computer slept, which costs no budget
_WARM_UP_STEPS = 40
_COOL_DOWN = 0.5  # the share of the budget over which the learning rate falls


@dataclass
class Tally:
    """How far a stage has come."""

    origin: str  # names the weights that it started from
    steps: int = 0
    seconds: float = 0.0


def pace_at(steps: int, share_done: float) -> float:
    return min((steps + 1) / _WARM_UP_STEPS, 1.0, max((1 - share_done) / _COOL_DOWN, 0.03))


def resume(stage: Stage, checkpoint: Path, origin: str) -> Tally:
    """Load the checkpoint into `stage`, unless there is none or it grew from other weights."""
    if not checkpoint.exists():
        return Tally(origin)
    try:
        saved = torch.load(checkpoint, map_location="cpu", weights_only=True)
        tally = Tally(**saved["tally"])
        if tally.origin != origin:
            return Tally(origin)
        for optimiser, state in zip(stage.optimisers, saved["optimisers"], strict=True):
            optimiser.load_state_dict(state)
    except (RuntimeError, KeyError, ValueError, EOFError, OSError, pickle.UnpicklingError) as error:
        raise RetakeError(
            f"{checkpoint} is damaged or belongs to another preset: delete it, or train into another folder."
        ) from error
    return tally


def _save(stage: Stage, checkpoint: Path, tally: Tally, losses: dict[str, float]) -> None:
    with replacing(checkpoint) as scratch, scratch.open("wb") as file:
        torch.save({"tally": asdict(tally), "optimisers": [part.state_dict() for part in stage.optimisers]}, file)
    with checkpoint.with_suffix(".jsonl").open("a") as log:
        print(json.dumps({"steps": tally.steps, "seconds": round(tally.seconds)} | losses), file=log)


def run_stage(stage: Stage, examples: Examples, seconds: float, checkpoint: Path, tally: Tally) -> None:
    """Train until `tally` reaches `seconds`."""
    recent: dict[str, list[float]] = defaultdict(list)
    saved_at = tally.seconds
    layout = "{desc}: {percentage:3.0f}%|{bar}| {n:.0f}/{total:.0f} s{postfix}"
    done = min(tally.seconds, seconds)
    with tqdm(desc=checkpoint.stem, total=seconds, initial=done, bar_format=layout, disable=None) as bar:
        while tally.seconds < seconds:
            started = time.monotonic()
            for name, loss in stage.step(examples, tally.steps, pace_at(tally.steps, tally.seconds / seconds)).items():
                recent[name].append(loss.item())
            tally.steps += 1
            tally.seconds += min(time.monotonic() - started, _LONGEST_STEP)
            losses = {name: round(fmean(values), 4) for name, values in recent.items()}
            bar.set_postfix(losses, refresh=False)
            bar.update(min(tally.seconds, seconds) - bar.n)
            if tally.seconds >= min(saved_at + CHECKPOINT_SECONDS, seconds):
                _save(stage, checkpoint, tally, losses)
                saved_at = tally.seconds
                recent.clear()
