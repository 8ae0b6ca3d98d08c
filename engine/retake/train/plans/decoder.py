"""The stage in which a compact E1's decoder learns how vocoded speech differs from its recording."""

import functools

import numpy as np
import torch
from torch import Tensor

from retake.models.conditions import Centre
from retake.models.e1.decoder import MelDecoder, Sketch, log_mel, spectrogram
from retake.models.reference import Reference, without_rumble
from retake.models.vocoder import Vocoder
from retake.models.world import HOP
from retake.train.dataset import Dataset
from retake.train.examples import long_enough
from retake.train.preset import Recipe
from retake.train.stages import StagePlan, fit, part_of, weights_of

_CLIPS = 700  # vocoding costs more than learning, so this many are made once and kept
_CLIP_FRAMES = 600
_STRETCH_FRAMES = 2200  # what the clip leaves of these gives the excitation
_WINDOW = 64  # frames


def _vocoded_clip(dataset: Dataset, random: np.random.Generator) -> list[Tensor]:
    """The parts of a sketch, then the real log mel."""
    draw = functools.partial(dataset.recorded, random, _STRETCH_FRAMES)
    speech, samples = long_enough(draw, lambda drawn: len(drawn[0].frames), 2 * _WINDOW)
    length = min(_CLIP_FRAMES, len(speech.frames) // 2)
    clip, rest = speech.crop(0, length), speech.crop(length, _STRETCH_FRAMES)
    mean = Centre.of(rest).mean
    vocoder = Vocoder(Reference.of(rest, samples[length * HOP : _STRETCH_FRAMES * HOP]), mean)
    sketch = Sketch.of(spectrogram(vocoder.vocode(clip, slice(0))), clip.frames, mean)
    real = log_mel(spectrogram(without_rumble(samples[: length * HOP], clip.frames)))
    return [sketch.mel.half(), sketch.harmonics.half(), sketch.usual, torch.from_numpy(real)[None].half()]


def plan_decoder(decoder: MelDecoder, recipe: Recipe, dataset: Dataset) -> StagePlan:
    @functools.cache
    def clip(number: int) -> list[Tensor]:
        return _vocoded_clip(dataset, np.random.default_rng(number))

    def draw(random: np.random.Generator, parts: int) -> tuple[Sketch, Tensor]:
        sketches, reals = [], []
        for number in random.integers(_CLIPS, size=part_of(recipe.batch, 3 * parts)).tolist():
            start = random.integers(clip(number)[0].shape[1] - _WINDOW + 1)
            *shown, real = (part[:, start : start + _WINDOW] for part in clip(number))
            sketches.append(Sketch(*shown))
            reals.append(real)
        device = decoder.place.device
        return Sketch.batch(sketches, device), torch.cat(reals).to(device, torch.float32)

    return StagePlan("decoder", 0.1, lambda: fit(weights_of(decoder), recipe, draw, lambda b: decoder.losses(*b)))
