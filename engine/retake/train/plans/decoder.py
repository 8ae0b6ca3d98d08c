"""The stages in which a compact E1's decoder learns how vocoded speech differs from its recording."""

import functools

import numpy as np
import torch
from torch import Tensor

from retake.models.codecs.world import HOP
from retake.models.e1.conditions import Centre
from retake.models.e1.vocoder.low_band import split_low_band
from retake.models.e1.vocoder.mel_decoder import MelDecoder, Sketch, log_mel, spectrogram
from retake.models.e1.vocoder.reference import Reference
from retake.models.e1.vocoder.synthesis import pieces_for, synthesise
from retake.train.data.dataset import Dataset
from retake.train.data.holes import long_enough
from retake.train.listeners.discriminator import MelDiscriminator
from retake.train.optimiser import Optimiser
from retake.train.preset import Recipe
from retake.train.stages import Draw, Lesson, Losses, Stage, StagePlan, fit, part_of, weights_of

_CLIPS = 700  # vocoding costs more than learning, so this many are made once and kept
_CLIP_FRAMES = 600
_STRETCH_FRAMES = 2200  # what the clip leaves of these gives the excitation
_WINDOW = 64  # frames
_REALISM_WEIGHT = 0.3
_DECODER_SPEED = 0.25  # its learning rate against the discriminator's, when they contend
_CONTENDING_BETAS = (0.7, 0.95)  # less momentum, since each one's target moves


def _vocoded_clip(dataset: Dataset, random: np.random.Generator) -> list[Tensor]:
    """The parts of a sketch, then the real log mel."""
    draw = functools.partial(dataset.recorded, random, _STRETCH_FRAMES)
    speech, samples = long_enough(draw, lambda drawn: len(drawn[0].frames), 2 * _WINDOW)
    length = min(_CLIP_FRAMES, len(speech.frames) // 2)
    clip, rest = speech.crop(0, length), speech.crop(length, _STRETCH_FRAMES)
    pieces = pieces_for(clip, Reference.of(rest, samples[length * HOP : _STRETCH_FRAMES * HOP]))
    sounds = synthesise(clip.frames, pieces.excitation), split_low_band(samples[: length * HOP], clip.frames)[0]
    made, real = spectrogram(torch.from_numpy(np.stack(sounds)).float()).chunk(2)
    sketch = Sketch.of(made, torch.from_numpy(clip.frames)[None], Centre.of(rest).mean[None])
    return [sketch.mel.half(), sketch.harmonics.half(), sketch.usual, log_mel(real).half()]


def _distances(made: Tensor, sketch: Sketch, real: Tensor) -> Losses:
    """One counts every band alike, and the other the loud ones most."""
    scale = real.exp().norm(dim=(1, 2)) + sketch.usual.exp().norm(dim=(1, 2))  # a pause must not count as loud
    misses = (made.exp() - real.exp()).norm(dim=(1, 2)) / scale
    return {"log": (made - real).abs().mean(), "convergence": 2 * misses.mean()}


def _contend(decoder: MelDecoder, recipe: Recipe, draw: Draw) -> Stage:
    discriminator = MelDiscriminator().to(decoder.place.device)

    def tell_apart(batch: tuple[Sketch, Tensor]) -> Losses:
        sketch, real = batch
        with torch.no_grad():
            made = sketch.mel + decoder(sketch)
        return {"real": discriminator.loss(real, sketch, 1), "made": discriminator.loss(made, sketch, 0)}

    def pass_for_real(batch: tuple[Sketch, Tensor]) -> Losses:
        sketch, real = batch
        made = sketch.mel + decoder(sketch)
        return _distances(made, sketch, real) | {"realism": discriminator.loss(made, sketch, 1)}

    theirs, own = (
        Optimiser(weights_of(module), speed * recipe.learning_rate, recipe.ema_decay, betas=_CONTENDING_BETAS)
        for module, speed in ((discriminator, 1), (decoder, _DECODER_SPEED))
    )
    return Stage(draw, [Lesson(theirs, tell_apart), Lesson(own, pass_for_real, {"realism": _REALISM_WEIGHT})])


def plan_decoder(decoder: MelDecoder, recipe: Recipe, dataset: Dataset) -> list[StagePlan]:
    @functools.cache
    def clip(number: int) -> list[Tensor]:
        return _vocoded_clip(dataset, np.random.default_rng(number))

    def draw(random: np.random.Generator, parts: int, fewer: int = 3) -> tuple[Sketch, Tensor]:
        """A window costs more than a DiT's example, so a batch has so many times `fewer`."""
        sketches, reals = [], []
        for number in random.integers(_CLIPS, size=part_of(recipe.batch, fewer * parts)).tolist():
            start = random.integers(clip(number)[0].shape[1] - _WINDOW + 1)
            *shown, real = (part[:, start : start + _WINDOW].float() for part in clip(number))
            sketches.append(Sketch(*shown))
            reals.append(real)
        device = decoder.place.device
        return Sketch.batch(sketches, device), torch.cat(reals).to(device)

    def distances(batch: tuple[Sketch, Tensor]) -> Losses:
        sketch, real = batch
        return _distances(sketch.mel + decoder(sketch), sketch, real)

    return [
        StagePlan("decoder", 0.1, lambda: fit(weights_of(decoder), recipe, draw, distances)),
        StagePlan(
            "adversarial", 0.1, lambda: _contend(decoder, recipe, functools.partial(draw, fewer=6)), ("decoder",)
        ),
    ]
