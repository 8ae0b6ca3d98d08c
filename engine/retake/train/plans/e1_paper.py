"""The stages of E1 in its paper's shape."""

from collections.abc import Callable
from functools import partial

import numpy as np

from retake.models.e1_paper.dits import Prompt
from retake.models.e1_paper.network import Distilled, PaperE1
from retake.models.utterances import Utterances
from retake.train.data.dataset import Dataset
from retake.train.data.excerpts import excerpts, joined
from retake.train.plans.durations import plan_durations
from retake.train.plans.utterances import say_whole, utterance_batches
from retake.train.preset import Recipe
from retake.train.stages import Lesson, Losses, Stage, StagePlan, distil, fit, optimiser_for, part_of, weights_of

_REGRESSION_ALL_HIDDEN = 0.6  # a long hole is what one step finds hardest


def _regression(network: PaperE1, recipe: Recipe, dataset: Dataset) -> Stage:
    """On new sentences, so that what the generator copies holds beyond a small corpus."""

    def draw(random: np.random.Generator, parts: int) -> Utterances:
        drawn = dataset.utterances(random, 2 * part_of(recipe.batch, parts), 0)
        halves = excerpts(drawn, recipe.excerpt_seconds * dataset.frame_rate / 2, random)
        return Utterances.of(list(map(joined, halves[::2], halves[1::2])), network.device)

    def losses(batch: Utterances) -> Losses:
        prompt = network.text_example(batch, _REGRESSION_ALL_HIDDEN)
        return {"regression": network.tokens.regression_loss(prompt, network.shape.temperature)}

    optimiser = optimiser_for(weights_of(network.tokens.generator), recipe, recipe.regression_learning_rate)
    return Stage(draw, [Lesson(optimiser, losses)])


def plan_e1(network: PaperE1, recipe: Recipe, dataset: Dataset) -> list[StagePlan]:
    draw, draw_few = (utterance_batches(network, recipe, dataset, count) for count in (0, recipe.distil_batch))

    def autoencoder() -> Stage:
        weights = weights_of(network, "durations.", "tokens.", "decoder.generator.")
        return fit(weights, recipe, draw, network.autoencoder_losses)

    def flow(dit: Distilled, example: Callable[[Utterances], Prompt], time_shift: float = 0) -> Stage:
        def losses(batch: Utterances) -> Losses:
            prompt = example(batch)
            return {"flow": dit.teacher.flow_loss(prompt.known, prompt, time_shift)}

        return fit(weights_of(dit.teacher), recipe, draw, losses)

    def one_step(dit: Distilled, example: Callable[[Utterances], Prompt], time_shift: float = 0) -> Stage:
        return distil(dit, recipe, lambda random, parts: [example(draw_few(random, parts))], time_shift=time_shift)

    in_one_step = partial(say_whole, network, steps=None)
    decoder = network.decoder, network.decoder_example
    text = network.tokens, network.text_example, recipe.time_shift
    plans = [
        plan_durations(network.durations, recipe, dataset),
        StagePlan("autoencoder", 0.24, autoencoder),
        StagePlan("inpainting", 0.06, partial(flow, *decoder), ("autoencoder",)),
        StagePlan("flow", 0.46, partial(flow, *text), ("autoencoder",), partial(say_whole, network)),
        StagePlan("distil-decoder", 0.08, partial(one_step, *decoder), ("inpainting",)),
        StagePlan("distil", 0.12, partial(one_step, *text), ("flow",), in_one_step),
    ]
    if recipe.regression_learning_rate:
        regression = partial(_regression, network, recipe, dataset)
        plans.append(StagePlan("regression", 0.08, regression, ("distil",), in_one_step))
    return plans
