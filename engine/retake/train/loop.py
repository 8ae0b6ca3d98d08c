"""The one training loop.

Every random draw is seeded by the step and the part of the batch. So a resumed run goes on as it would have, and
it does not matter which process takes which part.
"""

import time
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch

from retake.train.checkpoint import Checkpoint
from retake.train.cluster import Cluster
from retake.train.journal import Journal
from retake.train.preset import Recipe
from retake.train.schedule import Budget, pace_at
from retake.train.stages import Lesson, Losses, Stage
from retake.train.validation import Validation

CHECKPOINT_SECONDS = 90.0
_SAVING_SHARE = 0.05  # of the time at most; a large model is saved less often
_LONGEST_STEP = 60.0  # seconds; a longer step means that the computer slept, which costs no budget


@dataclass(frozen=True)
class Loop:
    recipe: Recipe
    cluster: Cluster
    seed: int = 0

    def _seeded(self, *place: int) -> np.random.Generator:
        random = np.random.default_rng([self.seed, *place])
        torch.manual_seed(int(random.integers(2**63)))
        return random

    def _draw(self, stage: Stage, step: int) -> dict[int, Any]:
        mine, parts = self.cluster.share_out(self.recipe.parts)
        with self.cluster.autocast():
            return {part: stage.draw(self._seeded(step, part, 0), parts) for part in mine}

    def _teach(self, lesson: Lesson, batch: dict[int, Any], place: tuple[int, int], pace: float) -> dict[str, float]:
        cluster, parts = self.cluster, self.cluster.share_out(self.recipe.parts)[1]
        sums: Losses = {}
        for part, examples in batch.items():
            self._seeded(place[0], part, 1 + place[1])
            with cluster.autocast():
                losses = lesson.losses(examples)
            scalars = [lesson.weights.get(name, 1.0) * loss for name, loss in losses.items() if not loss.ndim]
            lesson.optimiser.add_gradient(cluster.scaler.scale(torch.stack(scalars).sum() / parts))
            sums = {name: loss.detach().float() + sums.get(name, 0) for name, loss in losses.items()}
        cluster.add_up([*lesson.optimiser.gradients(), *sums.values()])
        lesson.optimiser.step(pace, cluster.scaler)
        if lesson.learn:
            lesson.learn(sums)
        return {name: float(total) / parts for name, total in sums.items() if not total.ndim}

    def run(
        self, stage: Stage, checkpoint: Checkpoint, budget: Budget | None, validation: Validation | None = None
    ) -> None:
        """Resume, train until `budget` is spent, and leave the averaged weights in place."""
        checkpoint.restore(self._kept(stage))
        if budget and budget.spent(checkpoint.tally) < 1:
            self.train(stage, checkpoint, budget, validation)
        for lesson in stage.lessons:
            lesson.optimiser.adopt_average()

    def _kept(self, stage: Stage) -> list[Any]:
        return [*(lesson.optimiser for lesson in stage.lessons), *stage.memories, self.cluster.scaler]

    def train(self, stage: Stage, checkpoint: Checkpoint, budget: Budget, validation: Validation | None = None) -> None:
        """From the weights as they are."""
        tally, batch = checkpoint.tally, None
        save_at = tally.seconds + CHECKPOINT_SECONDS
        with ExitStack() as ending:
            journal = None
            if self.cluster.leads:
                journal = ending.enter_context(closing(Journal(checkpoint.path, tally, budget.spent(tally))))
            while (spent := budget.spent(tally)) < 1:
                started, step = time.monotonic(), tally.steps
                losses: dict[str, float] = {}
                if batch is None or step % stage.reuse == 0:
                    batch = self._draw(stage, step // stage.reuse)
                pace = pace_at(self.recipe.schedule, self.recipe.warm_up, step, spent)
                for number, lesson in enumerate(stage.lessons):
                    if (step + 1) % lesson.every == 0:
                        losses |= self._teach(lesson, batch, (step, number), pace)
                tally.steps += 1
                tally.seconds += self.cluster.leaders(min(time.monotonic() - started, _LONGEST_STEP))
                if journal:
                    journal.note_step(losses, budget.spent(tally))
                if journal and (tally.seconds >= save_at or budget.spent(tally) >= 1):
                    started = time.monotonic()
                    checkpoint.save(self._kept(stage))
                    save_at = tally.seconds + max(CHECKPOINT_SECONDS, (time.monotonic() - started) / _SAVING_SHARE)
                    journal.note_checkpoint(validation, last=budget.spent(tally) >= 1)
