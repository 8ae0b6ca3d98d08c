"""What the papers' three systems share: frames of any codec, and a gap in them to fill."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import torch
from torch import Tensor

from retake.models.codecs import CODECS
from retake.models.families import Model
from retake.models.sampling import Sampling
from retake.models.settings import Amount
from retake.models.utterances import Normaliser, Utterance
from retake.models.voice import MARGIN_FRAMES


@dataclass(frozen=True, kw_only=True)
class CodecShape:
    frames: Literal["world", "mel", "encodec"]
    codec_weights: str = ""  # a hub name or a folder: BigVGAN for mel, EnCodec for its own frames
    temperature: Amount = 1.0  # of the noise that takes start from


class Gap(NamedTuple):
    """Something to say between two aligned stretches of speech, either of which may be empty."""

    before: Utterance
    phones: np.ndarray
    text: str
    after: Utterance

    @property
    def whole_phones(self) -> np.ndarray:
        return np.concatenate([self.before.phones, self.phones, self.after.phones])

    @property
    def whole_text(self) -> str:
        return " ".join(filter(None, (self.before.text, self.text, self.after.text)))


class Filled(NamedTuple):
    frames: np.ndarray  # (frames, channels), with the context
    durations: np.ndarray  # of the new phones, in frames; only their sum binds a model with no phone timing


class Inpainter(Model):
    stride = 1  # the context and the gap are each a multiple of this many frames

    def __init__(self, shape: CodecShape) -> None:
        super().__init__()
        self.shape, self.codec = shape, CODECS[shape.frames](shape.codec_weights)
        self.normaliser = Normaliser(self.codec.channels)

    @property
    def device(self) -> torch.device:
        return self.normaliser.mean.device

    def tensor(self, array: np.ndarray) -> Tensor:
        """As a batch of one, on the model's device."""
        return torch.from_numpy(array)[None].to(self.device)

    def measure(self, gap: Gap, sampling: Sampling) -> Tensor:
        """The frames that each new phone should take."""
        raise NotImplementedError

    def inpaint(self, gap: Gap, known: Tensor, hole: Tensor, sampling: Sampling) -> Tensor:
        """(1, frames, channels) from one normalised sequence that is zero where `hole` is 1."""
        raise NotImplementedError

    def lay_out(self, gap: Gap, length: int) -> tuple[Tensor, Tensor]:
        """The known frames around `length` new ones, and the hole."""
        first = len(gap.before.frames)
        frames = np.concatenate([gap.before.frames, np.zeros((length, self.codec.channels), "f"), gap.after.frames])
        hole = np.zeros((len(frames), 1), np.float32)
        hole[max(first - MARGIN_FRAMES, 0) : first + length + MARGIN_FRAMES] = 1
        return self.normaliser.remove(self.tensor(frames)) * self.tensor(1 - hole), self.tensor(hole)

    @torch.inference_mode()
    def fill(self, gap: Gap, sampling: Sampling, speed: float = 1.0) -> Filled:
        wanted = np.maximum(self.measure(gap, sampling).float().cpu().numpy() / speed, 1)
        length = self.stride * int(np.ceil(wanted.sum() / self.stride - 0.5 / self.stride))
        durations = np.diff(np.round(np.cumsum(wanted) * length / max(wanted.sum(), 1)), prepend=0).astype(np.int64)
        known, hole = self.lay_out(gap, length)
        frames = torch.where(hole > 0, self.inpaint(gap, known, hole, sampling).float(), known)
        return Filled(self.normaliser.restore(frames)[0].cpu().numpy(), durations)
