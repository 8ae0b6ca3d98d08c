"""The stages of a compact E1, which learns from holes in aligned speech."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import torch
from torch import Tensor

from retake.audio.time import SPEECH_RATE
from retake.models.e1.cascade import Cascade, TokensToFrames
from retake.models.e1.conditions import Conditions
from retake.models.e1.direct import TextToFrames
from retake.models.e1.network import Network
from retake.models.e1.voice import E1Voice
from retake.train.data.dataset import Dataset
from retake.train.data.holes import batch_of, draw_holes, long_stretch
from retake.train.plans.decoder import plan_decoder
from retake.train.plans.durations import plan_durations
from retake.train.plans.phone_recogniser import PhoneRecogniser
from retake.train.preset import Recipe
from retake.train.stages import Losses, Stage, StagePlan, distil, fit, part_of, weights_of
from retake.vocoder import world
from retake.vocoder.script import Speech

Part = TextToFrames | TokensToFrames | Cascade
_PREVIEW_STEPS = 8


def plan_compact(network: Network, recipe: Recipe, dataset: Dataset) -> list[StagePlan]:
    speech, device = network.speech, next(network.parameters()).device

    def holes(random: np.random.Generator, parts: int, count: int = recipe.batch) -> tuple[Conditions, Tensor]:
        return batch_of(draw_holes(dataset, recipe.window, part_of(count, parts), random), device)

    def flow(part: Part) -> Stage:
        owner = part.tokens if isinstance(part, Cascade) else part
        return fit(weights_of(owner, "dit.generator."), recipe, holes, lambda batch: part.losses(*batch))

    def one_step(part: Part, guidance: Callable[[Tensor, Any], Losses] | None = None) -> Stage:
        @torch.no_grad()
        def read(random: np.random.Generator, parts: int) -> tuple[Any, Tensor]:
            conditions, frames = holes(random, parts, recipe.distil_batch or recipe.batch)
            return part.read_example(conditions, frames), conditions.phones

        return distil(part.dit, recipe, read, guidance)

    def preview(steps: int | None) -> tuple[np.ndarray, int]:
        """The middle half of some speech, made anew."""
        stretch, quarter = long_stretch(dataset, recipe.window, np.random.default_rng(0)), recipe.window // 4
        before, middle, after = (stretch.crop(a * quarter, b * quarter) for a, b in ((0, 1), (1, 3), (3, 4)))
        take = E1Voice(network, steps).inpaint(before, middle.script, after, Speech.join([before, after]), [0])[0]
        return world.synthesise(take.frames), SPEECH_RATE

    teacher, generator = partial(preview, _PREVIEW_STEPS), partial(preview, None)
    apart = [plan_durations(network.durations, recipe, dataset)]
    apart += plan_decoder(network.decoder, recipe, dataset) if network.decoder else []
    if isinstance(speech, Cascade):
        return [
            *apart,
            StagePlan("autoencoder", 0.28, lambda: flow(speech.frames)),
            StagePlan("flow", 0.50, lambda: flow(speech), ("autoencoder",), teacher),
            StagePlan("distil-decoder", 0.09, lambda: one_step(speech.frames), ("autoencoder",)),
            StagePlan("distil", 0.09, lambda: one_step(speech), ("flow",), generator),
        ]
    listener = PhoneRecogniser().to(device)

    def hear_real(batch: tuple[Conditions, Tensor]) -> Losses:
        return {"phones": listener.loss(batch[1], batch[0].phones, torch.ones_like(batch[0].hole))}

    def hear_generated(generated: Tensor, batch: Any) -> Losses:
        return {"phones": listener.loss(generated, batch[1], batch[0].hole)}

    return [
        *apart,
        StagePlan("flow", 0.70, lambda: flow(speech), preview=teacher),
        StagePlan("listener", 0.04, lambda: fit(weights_of(listener), recipe, holes, hear_real), in_model=False),
        StagePlan("distil", 0.22, lambda: one_step(speech, hear_generated), ("flow", "listener"), generator),
    ]
