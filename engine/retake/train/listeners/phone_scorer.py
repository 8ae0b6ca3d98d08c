"""The aligner's phone scorer with a gradient. It learnt in noise and rooms, so faint ripples do not fool it."""

import functools

import torch
import torch.nn.functional as F
from torch import Tensor

from retake.align.scorer.features import FFT_SIZE, FLOOR, HOP, SCALE, WINDOW, mel_filters
from retake.align.scorer.network import STATES
from retake.models.codecs.griffin_lim import power_of
from retake.train.scorer.training import Scorer
from retake_resources import PHONE_SCORER


@functools.cache
def _scorer() -> Scorer:
    with torch.random.fork_rng(devices=[]):
        scorer = Scorer()
    scorer.load(PHONE_SCORER)
    return scorer.requires_grad_(False)


def _amplitudes(samples: Tensor) -> Tensor:
    frames = F.pad(samples, (WINDOW // 2,) * 2).unfold(1, WINDOW, HOP)[:, : samples.shape[1] // HOP]
    power = power_of(torch.fft.rfft(frames * torch.hann_window(WINDOW), FFT_SIZE)) @ torch.from_numpy(mel_filters())
    return (power + FLOOR * power.mean(dim=(1, 2), keepdim=True).detach() + 1e-20).sqrt()


def phone_errors(samples: Tensor, phones: Tensor, voices: Tensor) -> Tensor:
    """In nats, for each of the (batch, frames) `phones` that (batch, samples) should say.

    Each band is measured against its level in `voices`, which are (batch, samples) of the same speakers.
    """
    features = SCALE * (_amplitudes(samples) / _amplitudes(voices).mean(dim=1, keepdim=True)).log()
    logits = _scorer()(features).unflatten(-1, (-1, STATES)).logsumexp(dim=-1)
    return F.cross_entropy(logits.mT, phones, reduction="none")
