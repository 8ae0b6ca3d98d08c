"""The stages of a compact E1, which learns from holes in aligned speech."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import torch
from torch import Tensor

from retake.audio.time import SPEECH_RATE
from retake.models.codecs import world
from retake.models.e1.cascade import Cascade, TokensToFrames
from retake.models.e1.conditions import Conditions
from retake.models.e1.direct import TextToFrames
from retake.models.e1.dit import Encoding
from retake.models.e1.network import Network
from retake.models.e1.voice import E1Voice
from retake.models.script import Script, Speech
from retake.models.utterances import Utterance
from retake.models.voice import HANDLE_FRAMES
from retake.train.data.dataset import Dataset
from retake.train.data.holes import batch_of, draw_holes
from retake.train.listeners.phone_recogniser import PhoneRecogniser
from retake.train.plans.decoder import plan_decoder
from retake.train.plans.durations import plan_durations
from retake.train.plans.envelopes import plan_envelopes
from retake.train.preset import Recipe
from retake.train.stages import Losses, Stage, StagePlan, distil, fit, part_of, weights_of

Part = TextToFrames | TokensToFrames | Cascade
_PREVIEW_STEPS = 8


def _refill(network: Network, steps: int | None, utterance: Utterance) -> tuple[np.ndarray, int]:
    """With its middle half made anew, to the real timing."""
    speech, length = Speech(Script(utterance.phones, utterance.durations), utterance.frames), len(utterance.frames)
    side = max(length // 4, HANDLE_FRAMES)
    before, middle, after = (
        speech.crop(*span) for span in pairwise((0, side, max(length - side, side), length + side))
    )
    frames = utterance.frames
    if len(middle.frames):
        take = E1Voice(network, steps).inpaint(before, middle.script, after, Speech.join([before, after]), 0)
        frames = np.concatenate([before.frames[:-HANDLE_FRAMES], take.frames, after.frames[HANDLE_FRAMES:]])
    return world.synthesise(frames), SPEECH_RATE


def plan_compact(network: Network, recipe: Recipe, dataset: Dataset) -> list[StagePlan]:
    speech, device = network.speech, next(network.parameters()).device
    recogniser = PhoneRecogniser().to(device)

    def holes(random: np.random.Generator, parts: int, count: int = recipe.batch) -> tuple[Conditions, Tensor]:
        return batch_of(draw_holes(dataset, recipe.window, part_of(count, parts), random), device)

    def flow(part: Part) -> Stage:
        owner = part.tokens if isinstance(part, Cascade) else part
        return fit(weights_of(owner, "dit.generator."), recipe, holes, lambda batch: part.losses(*batch))

    def one_step(part: Part, guidance: Callable[[Tensor, Any], Losses] | None = None) -> Stage:
        @torch.no_grad()
        def encode(random: np.random.Generator, parts: int) -> tuple[Encoding, Conditions]:
            conditions, frames = holes(random, parts, recipe.distil_batch or recipe.batch)
            return part.encode_example(conditions, frames), conditions

        return distil(part.dit, recipe, encode, guidance)

    def hear_real(batch: tuple[Conditions, Tensor]) -> Losses:
        return {"phones": recogniser.loss(batch[1], batch[0].phones, torch.ones_like(batch[0].hole))}

    def hear_generated(generated: Tensor, batch: tuple[Encoding, Conditions]) -> Losses:
        conditions = batch[1]
        if isinstance(speech, Cascade):
            generated = speech.frames.dit.generator.draw(speech.frames.encode(conditions, generated))
        return {"phones": recogniser.loss(generated, conditions.phones, conditions.hole)}

    teacher, generator = partial(_refill, network, _PREVIEW_STEPS), partial(_refill, network, None)
    apart = [plan_durations(network.durations, recipe, dataset)]
    apart += plan_decoder(network.decoder, recipe, dataset) if network.decoder else []
    guide = StagePlan("phone-recogniser", 0.04, lambda: fit(weights_of(recogniser), recipe, holes, hear_real))
    guided = partial(one_step, speech, hear_generated)
    last = plan_envelopes(network, recipe, dataset)
    if isinstance(speech, Cascade):
        return [
            *apart,
            StagePlan("autoencoder", 0.28, lambda: flow(speech.frames)),
            StagePlan("flow", 0.50, lambda: flow(speech), ("autoencoder",), teacher),
            StagePlan("distil-decoder", 0.09, lambda: one_step(speech.frames), ("autoencoder",)),
            guide,
            StagePlan("distil", 0.09, guided, ("flow",), generator, (guide.name,)),
            *last,
        ]
    return [
        *apart,
        StagePlan("flow", 0.70, lambda: flow(speech), say=teacher),
        guide,
        StagePlan("distil", 0.22, guided, ("flow",), generator, (guide.name,)),
        *last,
    ]
