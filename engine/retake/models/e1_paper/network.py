"""E1 in its paper's shape: a diffusion autoencoder, and a text-to-token DiT that finds its own timing."""

import copy
from dataclasses import dataclass

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor, nn

from retake.audio.time import FRAME_RATE
from retake.models.e1.cascade import TOKEN_WIDTH, Encoder, token_hole
from retake.models.e1.dit import sample_take
from retake.models.e1.durations import DurationPredictor
from retake.models.e1.text import FRAMES_PER_TOKEN
from retake.models.e1_paper.dits import Prompt, PromptedDenoiser, TextToTokenDenoiser, TokenToFrameDenoiser
from retake.models.inpainter import CodecShape, Gap, Inpainter
from retake.models.maths import flow
from retake.models.sampling import Sampling
from retake.models.settings import Count
from retake.models.utterances import Utterances

_ALL_HIDDEN = 0.1
_REGRESSION_STEPS = 6
_DECODER_STEP_SHARE = 4  # the paper samples its teachers in 128 and 32 steps


@dataclass(frozen=True, kw_only=True)
class PaperShape(CodecShape):
    width: Count
    heads: Count
    depth: Count
    encoder_depth: Count
    decoder_depth: Count
    decoder_planes: Count
    duration_width: Count
    duration_depth: Count

    def __post_init__(self) -> None:
        if self.width % (2 * self.heads) or self.duration_width % (2 * self.heads):
            raise ValueError("each width must be a multiple of twice the heads")


def draw_middle(valid: Tensor, all_hidden: float = _ALL_HIDDEN) -> Tensor:
    """A hole of uniform length, then of uniform start. The share `all_hidden` hides everything."""
    lengths = valid.sum(dim=1, keepdim=True)
    size, start, chance = torch.rand(3, *lengths.shape, device=valid.device)
    size = torch.where(chance < all_hidden, lengths, (size * lengths).floor() + 1)
    place = valid.cumsum(dim=1) - (start * (lengths - size + 1)).floor()
    return valid * (place > 0) * (place <= size)


def _for_frames(of_tokens: Tensor) -> Tensor:
    return of_tokens.repeat_interleave(FRAMES_PER_TOKEN, dim=1)


class Distilled(nn.Module):
    def __init__(self, teacher: PromptedDenoiser) -> None:
        super().__init__()
        self.teacher, self.generator = teacher, copy.deepcopy(teacher)

    def regression_loss(self, prompt: Prompt, temperature: float) -> Tensor:
        """How far the generator's take is from the one that the teacher makes of the same noise."""
        noise = temperature * torch.randn_like(prompt.known)
        with torch.no_grad():
            wanted = flow.sample(self.teacher.given(prompt), noise, _REGRESSION_STEPS)
        return flow.masked_mean((self.generator.generate(noise, prompt) - wanted).square(), prompt.hole)


class PaperE1(Inpainter):
    stride = FRAMES_PER_TOKEN

    def __init__(self, shape: PaperShape) -> None:
        super().__init__(shape)
        width, heads, channels = shape.width, shape.heads, self.codec.channels
        self.durations = DurationPredictor(shape.duration_width, heads, shape.duration_depth)
        self.encoder = Encoder(width, heads, shape.encoder_depth, channels, reach=None)
        self.decoder = Distilled(
            TokenToFrameDenoiser(width, heads, shape.decoder_depth, channels, shape.decoder_planes)
        )
        self.tokens = Distilled(TextToTokenDenoiser(width, heads, shape.depth))

    def _encode(self, batch: Utterances) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """Normalised frames, tokens, their KL divergence, and which are valid. A part token is dropped."""
        length = batch.frames.shape[1] // FRAMES_PER_TOKEN * FRAMES_PER_TOKEN
        valid = 1 - token_hole(1 - batch.frames_valid[:, :length])
        frames = self.normaliser.remove(batch.frames[:, :length]) * _for_frames(valid)
        return frames, *self.encoder.draw(frames, valid), valid

    def autoencoder_losses(self, batch: Utterances) -> dict[str, Tensor]:
        frames, tokens, kl, valid = self._encode(batch)
        prompt = Prompt(frames, _for_frames(valid), _for_frames(valid), tokens, valid)
        return {"flow": self.decoder.teacher.flow_loss(frames, prompt), "kl": flow.masked_mean(kl, valid)}

    @torch.no_grad()
    def decoder_example(self, batch: Utterances) -> Prompt:
        """With part of the spectrogram known. `known` holds the answer too."""
        frames, tokens, _, valid = self._encode(batch)
        return Prompt(frames, _for_frames(draw_middle(valid)), _for_frames(valid), tokens, valid)

    @torch.no_grad()
    def text_example(self, batch: Utterances, all_hidden: float = _ALL_HIDDEN) -> Prompt:
        _, tokens, _, valid = self._encode(batch)
        return Prompt(tokens, draw_middle(valid, all_hidden), valid, batch.phones, batch.phones_valid)

    def measure(self, gap: Gap, sampling: Sampling) -> Tensor:
        per_frame = FRAME_RATE / self.codec.frame_rate  # the predictor counts in hundredths of a second
        known = np.concatenate([gap.before.durations, np.zeros(len(gap.phones)), gap.after.durations]) * per_frame
        predicted = self.durations(*map(self.tensor, (gap.whole_phones, known.astype(np.float32), known == 0)))
        return predicted[0, len(gap.before.phones) :][: len(gap.phones)] / per_frame

    def inpaint(self, gap: Gap, known: Tensor, hole: Tensor, sampling: Sampling) -> Tensor:
        missing = token_hole(hole)
        # Each side is encoded alone, as the encoder has never seen a hole.
        tokens = known.new_zeros(1, missing.shape[1], TOKEN_WIDTH)
        for side, before in ((gap.before, True), (gap.after, False)):
            if len(side.frames):
                encoded = self.encoder(self.normaliser.remove(self.tensor(side.frames)))[0]
                rest = tokens.shape[1] - encoded.shape[1]
                tokens = tokens + F.pad(encoded, (0, 0, 0, rest) if before else (0, 0, rest, 0))
        phones, every = self.tensor(gap.whole_phones), torch.ones_like(missing)
        prompt = Prompt(tokens, missing, every, phones, torch.ones_like(phones[..., :1], dtype=every.dtype))
        tokens = sample_take(self.tokens, prompt, sampling.noise(tokens), sampling.steps)
        steps = sampling.steps and max(sampling.steps // _DECODER_STEP_SHARE, 1)
        prompt = Prompt(known, hole, torch.ones_like(hole), tokens, every)
        return sample_take(self.decoder, prompt, sampling.noise(known), steps)
