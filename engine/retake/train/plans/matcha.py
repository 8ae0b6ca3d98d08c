"""Matcha-TTS's one stage."""

from functools import partial

from retake.models.matcha.network import Matcha
from retake.train.data.dataset import Dataset
from retake.train.plans.utterances import say_whole, utterance_batches
from retake.train.preset import Recipe
from retake.train.stages import StagePlan, fit, weights_of


def plan_matcha(network: Matcha, recipe: Recipe, dataset: Dataset) -> list[StagePlan]:
    start = partial(fit, weights_of(network), recipe, utterance_batches(network, recipe, dataset), network.losses)
    return [StagePlan("flow", 1, start, say=partial(say_whole, network))]
