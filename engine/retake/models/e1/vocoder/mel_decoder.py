"""The decoder to mel: it corrects the vocoder's sound towards a real recording's, harmonic by harmonic.

WORLD's envelopes are smooth, so they misjudge each harmonic's strength and smear every onset.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
import torch.nn.functional as F
from torch import Tensor, nn

from retake.audio.spectra import mel_filters
from retake.audio.time import SPEECH_RATE
from retake.models.codecs import world
from retake.models.codecs.griffin_lim import power_of, samples_of, spectra_of
from retake.models.layers.transformer import convolve, zeroed

_SIZE = 4 * world.HOP
BANDS = 128
_HERTZ = np.fft.rfftfreq(_SIZE, 1 / SPEECH_RATE).astype(np.float32)
_FLOOR = 1e-6
_DILATIONS = ((1, 1), (1, 2), (2, 4), (1, 1))  # frames, bands
_LARGEST_GAIN = 3.0  # nats


_TRIANGLES = torch.from_numpy(mel_filters(SPEECH_RATE, _SIZE, BANDS).T).float()
_FILTERS = _TRIANGLES / _TRIANGLES.sum(dim=0)  # (bins, bands), each band a weighted mean
_SPREAD = _FILTERS.T / _FILTERS.sum(dim=1).clamp(min=1e-9)  # of the bands' gains over the bins


def _magnitudes(found: Tensor) -> Tensor:
    return (power_of(found) + 1e-24).sqrt()


def log_mel(found: Tensor) -> Tensor:
    return (_magnitudes(found) @ _FILTERS + _FLOOR).log()


def spectrogram(samples: Tensor) -> Tensor:
    """Of (batch, samples): a spectrum for each frame, and one at the very end."""
    return spectra_of(samples, _SIZE)


def ripple_of(mel: Tensor) -> Tensor:
    """Each band against those around it, which leaves the harmonics."""
    return mel - F.avg_pool1d(mel, 9, stride=1, padding=4, count_include_pad=False)


class Sketch(NamedTuple):
    """What the decoder is shown. Each is (batch, frames, bands)."""

    mel: Tensor  # log magnitudes of the vocoder's sound
    harmonics: Tensor  # 1 on a harmonic and -1 between two; 0 if unvoiced
    usual: Tensor  # the speaker's mean envelope

    @classmethod
    def of(cls, found: Tensor, frames: Tensor, means: np.ndarray) -> "Sketch":
        """`found` is the `spectrogram` of a batch of `frames` as vocoded. `means` has each speaker's mean frame."""
        frames = torch.cat([frames, frames[:, -1:]], dim=1)
        comb = torch.cos(2 * np.pi * torch.from_numpy(_HERTZ) / frames[..., [world.PITCH]].exp())
        envelopes = torch.from_numpy(world.envelope_of(means)).float()[:, None]
        usual = (
            F.interpolate(envelopes, len(_HERTZ), mode="linear", align_corners=True).sqrt() @ _FILTERS + _FLOOR
        ).log()
        harmonics = comb @ _FILTERS * (frames[..., [world.VOICING]] > 0.5)
        return cls(log_mel(found), harmonics, usual.expand_as(harmonics))

    @classmethod
    def batch(cls, sketches: Sequence["Sketch"], device: torch.device) -> "Sketch":
        return cls(*(torch.cat(column).to(device, torch.float32) for column in zip(*sketches, strict=True)))


class MelDecoder(nn.Module):
    def __init__(self, channels: int) -> None:
        super().__init__()
        self.first = nn.Conv2d(4, channels, (3, 5), padding=(1, 2))
        self.place = nn.Parameter(torch.zeros(BANDS, channels))
        self.layers = nn.ModuleList(nn.Conv2d(channels, channels, 3, padding=d, dilation=d) for d in _DILATIONS)
        self.finish = zeroed(nn.Linear(channels, 1))

    @torch.autocast("cpu", enabled=False)  # in bfloat16, oneDNN gets the gradient of a dilated layer wrong on AVX-512
    def forward(self, sketch: Sketch) -> Tensor:
        """The log gain of each band of each frame."""
        mel, harmonics, usual = sketch
        level = (mel - usual.mean(dim=2, keepdim=True)) / 2
        shown = torch.stack([mel - usual, 2 * ripple_of(mel), level, harmonics], dim=-1)
        picture = convolve(self.first, shown) + self.place
        for layer in self.layers:
            picture = picture + convolve(layer, F.silu(picture))
        return self.finish(F.silu(picture))[..., 0].clamp(-_LARGEST_GAIN, _LARGEST_GAIN)

    def correct(self, sounds: Tensor, frames: Tensor, means: np.ndarray) -> Tensor:
        """(batch, samples) on the CPU: `frames` as vocoded. They keep their phases, which Griffin-Lim would smear."""
        found = spectrogram(sounds)
        gains = self(Sketch.batch([Sketch.of(found, frames, means)], self.place.device)).float().cpu() @ _SPREAD
        return samples_of(found * gains.exp(), sounds.shape[1])
