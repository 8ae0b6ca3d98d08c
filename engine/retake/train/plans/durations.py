"""The stage that both kinds of E1 train their duration predictor in."""

import numpy as np
from torch import Tensor

from retake.models.e1.durations import DurationPredictor, duration_losses
from retake.train.data.dataset import Dataset
from retake.train.data.durations import draw_timings
from retake.train.preset import Recipe
from retake.train.stages import StagePlan, fit, part_of, weights_of

_EXAMPLE_SECONDS = 6  # of speech in an example, roughly


def plan_durations(predictor: DurationPredictor, recipe: Recipe, dataset: Dataset) -> StagePlan:
    count = 2 * recipe.batch or int(recipe.batch_seconds / _EXAMPLE_SECONDS) + 1

    def draw(random: np.random.Generator, parts: int) -> list[Tensor]:
        device = predictor.leave.weight.device
        return [column.to(device) for column in draw_timings(dataset, predictor, part_of(count, parts), random)]

    def losses(batch: list[Tensor]) -> dict[str, Tensor]:
        return duration_losses(predictor(*batch), *batch[1:3])

    return StagePlan("durations", 0.04, lambda: fit(weights_of(predictor), recipe, draw, losses))
