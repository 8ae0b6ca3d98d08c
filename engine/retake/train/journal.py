"""What a stage tells of its progress: a bar, a .jsonl file of losses and error rates, and TensorBoard."""

import json
from collections import defaultdict
from pathlib import Path
from statistics import fmean

import numpy as np
from tensorboardX import SummaryWriter
from tqdm import tqdm

from retake.train.schedule import Tally
from retake.train.validation import Validation


class Journal:
    def __init__(self, checkpoint: Path, tally: Tally, spent: float) -> None:
        self._log, self._tally = checkpoint.with_suffix(".jsonl"), tally
        self._recent: dict[str, list[float]] = defaultdict(list)
        # Steps that a kill undid are dropped from the charts.
        self._board = SummaryWriter(checkpoint.parent / "tensorboard" / checkpoint.stem, purge_step=tally.steps + 1)
        layout = "{desc}: {percentage:3.0f}%|{bar}| {remaining}{postfix}"
        self._bar = tqdm(desc=checkpoint.stem, total=1, initial=min(spent, 1), bar_format=layout, disable=None)

    def _means(self) -> dict[str, float]:
        return {name: round(fmean(values), 4) for name, values in self._recent.items()}

    def note_step(self, losses: dict[str, float], spent: float) -> None:
        for name, loss in losses.items():
            self._recent[name].append(loss)
            self._board.add_scalar(f"loss/{name}", loss, self._tally.steps)
        self._bar.set_postfix(self._means(), refresh=False)
        self._bar.update(min(spent, 1) - self._bar.n)

    def note_checkpoint(self, validation: Validation | None, last: bool) -> None:
        rates = validation.error_rates(self._tally.seconds, last) if validation else {}
        for name, rate in rates.items():
            self._board.add_scalar(f"held_out/{name}", rate, self._tally.steps)
        if rates:
            self._bar.write(f"{self._log.stem}, step {self._tally.steps}: {json.dumps(rates)}")
        with self._log.open("a") as log:
            line = {"steps": self._tally.steps, "seconds": round(self._tally.seconds)} | self._means() | rates
            print(json.dumps(line), file=log)
        self._recent.clear()
        if validation:
            samples, rate = validation.sample()
            self._board.add_audio("speech", samples / max(np.abs(samples).max(), 1), self._tally.steps, rate)
        self._board.flush()

    def close(self) -> None:
        self._bar.close()
        self._board.close()
