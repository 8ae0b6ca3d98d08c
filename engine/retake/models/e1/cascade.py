"""The paper's cascade: text to tokens, and tokens to frames."""

from collections.abc import Mapping
from dataclasses import replace

import torch
from torch import Tensor, nn

from retake.models.codecs import world
from retake.models.e1.conditions import Conditions
from retake.models.e1.dit import DiT, Encoding, stacked_context
from retake.models.e1.shape import Shape
from retake.models.e1.text import FRAMES_PER_TOKEN, TEXT_WIDTH, TimedText
from retake.models.layers.transformer import REACH, Transformer, even_positions, stack_frames
from retake.models.maths import flow
from retake.models.sampling import Sampling

TOKEN_WIDTH = 32
_FRAME_CONTEXT_WIDTH = FRAMES_PER_TOKEN * (world.WIDTH + 1)
_ENCODER_DEPTH = 1
_DECODER_CONTEXT_DEPTH = 2


def token_hole(hole: Tensor) -> Tensor:
    """A token is missing if any of its frames is."""
    return stack_frames(hole, FRAMES_PER_TOKEN).amax(dim=-1, keepdim=True)


def kl_from_standard_normal(mean: Tensor, log_variance: Tensor) -> Tensor:
    return 0.5 * (mean.square() + log_variance.exp() - 1 - log_variance)


class Encoder(nn.Module):
    def __init__(self, width: int, heads: int, depth: int, channels: int, reach: int | None = REACH) -> None:
        super().__init__()
        self.enter = nn.Linear(FRAMES_PER_TOKEN * channels, width)
        self.transformer = Transformer(width, heads, depth, reach=reach)
        self.leave = nn.Linear(width, 2 * TOKEN_WIDTH)

    def forward(self, frames: Tensor, valid: Tensor | None = None) -> tuple[Tensor, Tensor]:
        """The mean and log variance of each token."""
        x = self.enter(stack_frames(frames, FRAMES_PER_TOKEN))
        mean, log_variance = self.leave(self.transformer(x, even_positions(x), valid=valid)).float().chunk(2, dim=-1)
        return mean, log_variance - 3  # starting sharp lets the decoder learn to trust the tokens

    def draw(self, frames: Tensor, valid: Tensor | None = None) -> tuple[Tensor, Tensor]:
        """Tokens, and their KL divergence from the prior."""
        mean, log_variance = self(frames, valid)
        tokens = mean + torch.randn_like(mean) * (0.5 * log_variance).exp()
        return tokens, kl_from_standard_normal(mean, log_variance)


class TokensToFrames(nn.Module):
    """The autoencoder. Its decoder sees the known frames on both sides of the hole."""

    def __init__(self, shape: Shape) -> None:
        super().__init__()
        self.encoder = Encoder(shape.width, shape.heads, _ENCODER_DEPTH, world.WIDTH)
        self.dit = DiT(shape, _DECODER_CONTEXT_DEPTH, TOKEN_WIDTH, world.WIDTH, FRAMES_PER_TOKEN)

    def encode(self, conditions: Conditions, tokens: Tensor) -> Encoding:
        tokens = tokens * token_hole(conditions.hole)
        return self.dit.reader(tokens, even_positions(tokens), conditions.known, conditions.hole)

    def encode_example(self, conditions: Conditions, frames: Tensor) -> Encoding:
        return self.encode(conditions, self.encoder.draw(frames)[0])

    def losses(self, conditions: Conditions, frames: Tensor) -> dict[str, Tensor]:
        tokens, kl = self.encoder.draw(frames)
        distortion = self.dit.losses(frames, self.encode(conditions, tokens))
        return distortion | {"kl": flow.masked_mean(kl, token_hole(conditions.hole))}


class TextToTokens(nn.Module):
    def __init__(self, shape: Shape) -> None:
        super().__init__()
        self.text, self._frame_context = TimedText(), shape.frame_context
        width = TEXT_WIDTH + shape.frame_context * _FRAME_CONTEXT_WIDTH
        self.dit = DiT(replace(shape, band_channels=0), shape.reader_depth, width, TOKEN_WIDTH, stack=1)

    def encode(self, conditions: Conditions, known_tokens: Tensor) -> Encoding:
        condition, positions = self.text(conditions)
        if self._frame_context:  # a token that the hole splits is missing, and its known frames are those at the join
            frames = stacked_context(conditions.known, conditions.hole, FRAMES_PER_TOKEN)
            condition = torch.cat([condition, frames], dim=-1)
        return self.dit.reader(condition, positions, known_tokens, token_hole(conditions.hole))


class Cascade(nn.Module):
    def __init__(self, shape: Shape) -> None:
        super().__init__()
        self.frames = TokensToFrames(shape)
        self.tokens = TextToTokens(shape)

    @property
    def dit(self) -> DiT:
        """The DiT that reads the text."""
        return self.tokens.dit

    def encode(self, conditions: Conditions) -> Encoding:
        with torch.no_grad():
            # Encoded without the hole's frames, which would otherwise leak into their neighbours' tokens.
            known = self.frames.encoder(conditions.known)[0]
        return self.tokens.encode(conditions, known)

    def encode_example(self, conditions: Conditions, _frames: Tensor) -> Encoding:
        return self.encode(conditions)

    def losses(self, conditions: Conditions, frames: Tensor) -> dict[str, Tensor]:
        return self.dit.losses(self._tokens_of(frames), self.encode(conditions))

    def mean_loss(self, conditions: Conditions, frames: Tensor) -> Tensor:
        return self.encode(conditions).error(self._tokens_of(frames))

    @torch.no_grad()
    def _tokens_of(self, frames: Tensor) -> Tensor:
        return self.frames.encoder.draw(frames)[0]

    def inpaint(self, conditions: Conditions, sampling: Sampling) -> Tensor:
        # Tokens mix the frames' channels, so they are drawn as coolly as the coolest of those.
        cool = sampling._replace(temperature=float(torch.as_tensor(sampling.temperature).min()))
        tokens = self.dit.sample(self.encode(conditions), cool)
        return self.frames.dit.sample(self.frames.encode(conditions, tokens), sampling)


def _inputs_of(shape: Shape) -> dict[str, int]:
    """The widths of what enters the context encoder that reads the text, in order."""
    frames = {"frames": _FRAME_CONTEXT_WIDTH} if shape.frame_context or not shape.cascade else {}
    return {"text": TEXT_WIDTH} | frames | ({"tokens": TOKEN_WIDTH + 1} if shape.cascade else {})


def as_cascade(weights: Mapping[str, Tensor], given: Shape, wanted: Shape) -> dict[str, Tensor]:
    """A network's weights, named for the parts of a cascade that do the same jobs. New inputs start unheeded."""
    renamed = dict(weights)
    for name, weight in weights.items():
        if name.startswith(("speech.text.", "speech.dit.reader.")):
            renamed[name.replace("speech.", "speech.tokens.")] = weight
        if name.startswith("speech.dit."):
            renamed[name.replace("speech.", "speech.frames.")] = weight
    enter, inputs = "speech.tokens.dit.reader.enter.weight", _inputs_of(given)
    columns = dict(zip(inputs, renamed[enter].split(list(inputs.values()), dim=1), strict=True))
    renamed[enter] = torch.cat(
        [columns.get(name, torch.zeros(given.width, width)) for name, width in _inputs_of(wanted).items()], dim=1
    )
    return renamed
