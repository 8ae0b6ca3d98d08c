"""SESD: training with prompts and dropped text, and guided sampling."""

import numpy as np
import torch
from torch import Tensor

from retake.models.inpainter import Gap, Inpainter
from retake.models.maths import diffusion
from retake.models.sampling import Sampling
from retake.models.script import Script
from retake.models.sesd.durations import ByT5Durations, OwnDurations
from retake.models.sesd.shape import SesdShape
from retake.models.sesd.text import ByT5Encoder, OwnTextEncoder, byte_ids
from retake.models.sesd.uat import Text, UAudioTransformer
from retake.models.utterances import Utterances

_PROMPTED = 0.5
_PROMPT_SHARE = (1.03, 3.97)  # the beta distribution with a mode of 0.01 and a concentration of 5
_TEXT_DROPPED = 0.1
_FEWEST_PACED = 5  # phones of context from which to take the pace


def draw_hole(valid: Tensor) -> Tensor:
    """Half the examples keep a clean prefix. Half of those keep a suffix too, which editing needs."""
    count, lengths = len(valid), valid.sum(dim=1, keepdim=True)
    prefix, suffix = torch.distributions.Beta(*_PROMPT_SHARE).sample((2, count, 1, 1)).to(valid.device)
    chance = torch.rand(count, 1, 1, device=valid.device)
    first = (lengths * prefix * (chance < _PROMPTED)).floor()
    last = lengths - ((lengths - first) * suffix * (chance < _PROMPTED / 2)).floor()
    place = valid.cumsum(dim=1)
    return valid * (place > first) * (place <= last)


class Sesd(Inpainter):
    shape: SesdShape

    def __init__(self, shape: SesdShape) -> None:
        super().__init__(shape)
        self.reader = ByT5Encoder(shape) if shape.text_weights else OwnTextEncoder(shape)
        self.durations = ByT5Durations(shape) if shape.text_weights else OwnDurations(shape)
        self.denoiser = UAudioTransformer(shape, self.codec.channels)

    def duration_losses(self, batch: Utterances) -> dict[str, Tensor]:
        seconds = (batch.frames_valid.sum(dim=(1, 2)) / self.codec.frame_rate).tolist()
        return {"length": self.durations.loss(*byte_ids(batch.texts, batch.frames.device), seconds)}

    def losses(self, batch: Utterances, schedule: diffusion.AdaptiveSchedule) -> dict[str, Tensor]:
        """The loss, and the tally for `schedule` to learn from."""
        frames, valid = self.normaliser.remove(batch.frames), batch.frames_valid
        text = self.reader(*byte_ids(batch.texts, frames.device))
        text = text._replace(valid=text.valid * (torch.rand_like(text.valid[:, :1]) >= _TEXT_DROPPED))
        levels, bins, factors = schedule.draw(len(frames))
        (z, v), hole = diffusion.perturb(frames, torch.randn_like(frames), levels), draw_hole(valid)
        squares = (self.denoiser(torch.where(hole > 0, z, frames), levels, hole, valid, text) - v).square()
        errors = (squares.mean(dim=2, keepdim=True) * hole).sum(dim=(1, 2)) / hole.sum(dim=(1, 2))
        return {"v": (factors * errors).mean(), "tally": schedule.tally(bins, errors)}

    def measure(self, gap: Gap, sampling: Sampling) -> Tensor:
        """The predictor is a second or so out, too much for a word. So with any context, its pace is kept."""
        context = Script.join([Script(side.phones, side.durations) for side in (gap.before, gap.after)])
        spoken = context.durations[~context.pauses]
        if len(spoken) >= _FEWEST_PACED or not len(gap.phones):
            each = spoken.sum() / max(len(spoken), 1)
        else:
            seconds = self.durations.draw(byte_ids([gap.text], self.device)[0], sampling.source)
            each = seconds * self.codec.frame_rate / len(gap.phones)
        return self.tensor(np.full(len(gap.phones), each, np.float32))[0]

    def inpaint(self, gap: Gap, known: Tensor, hole: Tensor, sampling: Sampling) -> Tensor:
        features, valid = self.reader(*byte_ids([gap.whole_text], known.device))
        both = Text(torch.cat([features, features]), torch.cat([valid, torch.zeros_like(valid)]))
        holes = hole.expand(len(both.valid), -1, -1)
        prompted = len(gap.before.frames) + len(gap.after.frames) > 0
        strength = self.shape.prompted_guidance if prompted else self.shape.guidance

        def predict(z: Tensor, level: Tensor) -> Tensor:
            twice = torch.where(hole > 0, z, known).repeat(2, 1, 1)
            v = self.denoiser(twice, level.repeat(2, 1, 1), holes, torch.ones_like(holes), both)
            return diffusion.guide(v[: len(z)], v[len(z) :], strength)

        fresh_noise = None if prompted else lambda: sampling.noise(known)
        return diffusion.sample(
            predict, sampling.noise(known), sampling.steps or self.shape.sampling_steps, fresh_noise
        )
