"""The stages that each family of model is trained in."""

from collections.abc import Callable
from typing import Any

from retake.train.data.dataset import Dataset
from retake.train.plans.compact import plan_compact
from retake.train.plans.e1_paper import plan_e1
from retake.train.plans.matcha import plan_matcha
from retake.train.plans.sesd import plan_sesd
from retake.train.preset import Recipe
from retake.train.stages import StagePlan

PLANNERS: dict[str, Callable[[Any, Recipe, Dataset], list[StagePlan]]] = {
    "e1": plan_compact,
    "e1-paper": plan_e1,
    "matcha": plan_matcha,
    "sesd": plan_sesd,
}
