"""What the papers' systems share: they learn from whole utterances, and are tested by saying them."""

import numpy as np

from retake.models.inpainter import Inpainter
from retake.models.inpainter_voice import say_alone
from retake.models.sampling import Sampling
from retake.models.utterances import Utterance, Utterances
from retake.train.data.dataset import Dataset
from retake.train.data.excerpts import excerpts
from retake.train.preset import Recipe
from retake.train.stages import Draw, part_of

_PREVIEW_STEPS = 16


def utterance_batches(network: Inpainter, recipe: Recipe, dataset: Dataset, count: int = 0) -> Draw:
    def draw(random: np.random.Generator, parts: int) -> Utterances:
        drawn = dataset.utterances(random, part_of(count or recipe.batch, parts), recipe.batch_seconds / parts)
        if recipe.excerpt_seconds:
            drawn = excerpts(drawn, recipe.excerpt_seconds * dataset.frame_rate, random)
        return Utterances.of(drawn, network.device)

    return draw


def say_whole(network: Inpainter, utterance: Utterance, steps: int | None = _PREVIEW_STEPS) -> tuple[np.ndarray, int]:
    sampling = Sampling.seeded(0, network.shape.temperature, steps)
    network.eval()
    samples = say_alone(network, utterance.phones, utterance.text, sampling)
    network.train()
    return samples, network.codec.rate
