"""The stages of the papers' systems, which learn from whole utterances."""

from collections.abc import Callable
from functools import partial

import numpy as np

from retake.errors import RetakeError
from retake.models.e1_paper.dits import Prompt
from retake.models.e1_paper.network import Distilled, PaperE1
from retake.models.inpainter import Inpainter
from retake.models.inpainter_voice import say_alone
from retake.models.matcha.network import Matcha
from retake.models.maths.diffusion import AdaptiveSchedule
from retake.models.sampling import Sampling
from retake.models.sesd.network import Sesd
from retake.models.utterances import Utterance, Utterances
from retake.train.data.dataset import Dataset
from retake.train.data.excerpts import excerpts, joined
from retake.train.plans.durations import plan_durations
from retake.train.plans.pronunciation import PronunciationHead, mix_with_dictionary
from retake.train.preset import Recipe
from retake.train.stages import Draw, Lesson, Losses, Stage, StagePlan, distil, fit, optimiser_for, part_of, weights_of

_PREVIEW_STEPS = 16
_REGRESSION_ALL_HIDDEN = 0.6  # a long hole is what one step finds hardest


def _utterances(network: Inpainter, recipe: Recipe, dataset: Dataset, count: int = 0) -> Draw:
    def draw(random: np.random.Generator, parts: int) -> Utterances:
        drawn = dataset.utterances(random, part_of(count or recipe.batch, parts), recipe.batch_seconds / parts)
        if recipe.excerpt_seconds:
            drawn = excerpts(drawn, recipe.excerpt_seconds * dataset.frame_rate, random)
        return Utterances.of(drawn, network.device)

    return draw


def _say(network: Inpainter, utterance: Utterance, steps: int | None = _PREVIEW_STEPS) -> tuple[np.ndarray, int]:
    sampling = Sampling.seeded([0], network.shape.temperature, steps)
    network.eval()
    samples = say_alone(network, utterance.phones, utterance.text, sampling)
    network.train()
    return samples, network.codec.rate


def plan_matcha(network: Matcha, recipe: Recipe, dataset: Dataset) -> list[StagePlan]:
    start = partial(fit, weights_of(network), recipe, _utterances(network, recipe, dataset), network.losses)
    return [StagePlan("flow", 1, start, say=partial(_say, network))]


def plan_sesd(network: Sesd, recipe: Recipe, dataset: Dataset) -> list[StagePlan]:
    if not dataset.typical().text:
        raise RetakeError(f"The features in {dataset.folder} hold no text: prepare them again, into a new folder.")
    draw = _utterances(network, recipe, dataset)

    def diffusion() -> Stage:
        schedule, weights = AdaptiveSchedule(recipe.time_shift).to(network.device), weights_of(network, "durations.")
        head = PronunciationHead(network.shape.text_width).to(network.device) if recipe.pronunciation_weight else None
        if head:
            weights |= dict(head.named_parameters("pronunciation"))

        def losses(batch: Utterances) -> Losses:
            if not head:
                return network.losses(batch, schedule)
            lines = [mix_with_dictionary(text) for text in batch.texts]
            return network.losses(batch, schedule) | {"pronunciation": head.loss(network.reader, lines)}

        lesson = Lesson(
            optimiser_for(weights, recipe),
            losses,
            {"pronunciation": recipe.pronunciation_weight},
            learn=lambda sums: schedule.learn(sums["tally"]),
        )
        return Stage(draw, [lesson], memories=[schedule])

    return [
        StagePlan(
            "durations", 0.04, partial(fit, weights_of(network.durations), recipe, draw, network.duration_losses)
        ),
        StagePlan("diffusion", 0.96, diffusion, say=partial(_say, network)),
    ]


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
    draw, draw_few = (_utterances(network, recipe, dataset, count) for count in (0, recipe.distil_batch))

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

    in_one_step = partial(_say, network, steps=None)
    decoder = network.decoder, network.decoder_example
    text = network.tokens, network.text_example, recipe.time_shift
    plans = [
        plan_durations(network.durations, recipe, dataset),
        StagePlan("autoencoder", 0.24, autoencoder),
        StagePlan("inpainting", 0.06, partial(flow, *decoder), ("autoencoder",)),
        StagePlan("flow", 0.46, partial(flow, *text), ("autoencoder",), partial(_say, network)),
        StagePlan("distil-decoder", 0.08, partial(one_step, *decoder), ("inpainting",)),
        StagePlan("distil", 0.12, partial(one_step, *text), ("flow",), in_one_step),
    ]
    if recipe.regression_learning_rate:
        regression = partial(_regression, network, recipe, dataset)
        plans.append(StagePlan("regression", 0.08, regression, ("distil",), in_one_step))
    return plans
