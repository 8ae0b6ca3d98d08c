"""The stages of SESD."""

from functools import partial

from retake.errors import RetakeError
from retake.models.maths.diffusion import AdaptiveSchedule
from retake.models.sesd.network import Sesd
from retake.models.utterances import Utterances
from retake.train.data.dataset import Dataset
from retake.train.plans.pronunciation import PronunciationHead, mix_with_dictionary
from retake.train.plans.utterances import say_whole, utterance_batches
from retake.train.preset import Recipe
from retake.train.stages import Lesson, Losses, Stage, StagePlan, fit, optimiser_for, weights_of


def plan_sesd(network: Sesd, recipe: Recipe, dataset: Dataset) -> list[StagePlan]:
    if not dataset.typical().text:
        raise RetakeError(f"The features in {dataset.folder} hold no text: prepare them again, into a new folder.")
    draw = utterance_batches(network, recipe, dataset)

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
        StagePlan("diffusion", 0.96, diffusion, say=partial(say_whole, network)),
    ]
