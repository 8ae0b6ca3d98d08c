"""The envelope decoder: it gives the DiT's envelopes the speaker's own detail, by attention over their real frames.

It mostly weighs what it is shown, and makes up little. So it serves voices and DiTs that it was not trained with.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import safetensors.torch
import torch
import torch.nn.functional as F
from torch import Tensor, nn

from retake.models.codecs import world
from retake.models.codecs.world import CEPSTRA
from retake.models.e1.bands import to_bands
from retake.models.e1.conditions import Centre
from retake.models.e1.vocoder.unit_selection import phone_terms
from retake.models.layers.transformer import Transformer, even_positions, zeroed
from retake.models.script import STRESS, STRESSES, Speech
from retake.text.phonetics.similarity import LIKENESS
from retake_resources import ENVELOPE_DECODER

_WIDTH = 128
_HEADS = 4
_KEY = 24
_KNOWN_STEP = 2  # frames; neighbours are so alike that half of them will do
_DESCRIPTION = world.WIDTH + 3 * len(LIKENESS) + STRESSES + 2
_PLANES = _HEADS + 3  # the take, the pieces, each head's finding, and the speaker's mean
_KNOTS = 8  # between which a plane's weight is interpolated, over the cepstra and over the bands
_TAPS = 9  # frames
_BROAD = 4  # cepstra of the mean, which tell only of its level and tilt


def _describe(speech: Speech, centre: Centre, step: int = 1) -> np.ndarray:
    """(frames, _DESCRIPTION), beginning with the centred frames."""
    owner, progress = speech.script.timeline()
    parts = (
        centre.remove(speech.frames),
        3 * phone_terms(speech.script, LIKENESS),
        2 * np.eye(STRESSES)[speech.script.phones[owner, STRESS]],
        2 * np.cos(np.pi * progress[:, None] * [1, 2]),
    )
    return np.hstack([part[::step] for part in parts], dtype=np.float32)


class Clues(NamedTuple):
    """What the decoder is shown. The first two are (batch, frames, ...)."""

    take: Tensor  # as `_describe` gives it
    cues: Tensor  # the pieces' centred frames and steps, whether the take is drawn, the speaker's pitch and scarcity
    mean: Tensor  # (batch, 1, CEPSTRA), scaled like centred frames
    known: list[Tensor]  # each example's own speech, as `_describe` gives it

    @classmethod
    def of(cls, take: Speech, drawn: np.ndarray, pieces: np.ndarray, known: Speech, centre: Centre) -> "Clues":
        """A batch of one. `drawn` is a mask, and `pieces` are the frames of `known` that unit selection chose."""
        steps = np.abs(np.diff(centre.remove(pieces)[:, :CEPSTRA], axis=0, prepend=0)).mean(axis=1)
        pitch = np.full(len(drawn), centre.pitch_cue)
        scarcity = np.full(len(drawn), np.log(1000 / np.clip(len(known.frames), 300, 3000)))
        cues = np.column_stack([centre.remove(pieces), steps, 2 * drawn, pitch, scarcity])
        parts = (_describe(take, centre), cues, (centre.mean * world.IMPORTANCE)[None, :CEPSTRA])
        described, cued, mean = (torch.from_numpy(part).float()[None] for part in parts)
        return cls(described, cued, mean, [torch.from_numpy(_describe(known, centre, _KNOWN_STEP))])

    @classmethod
    def batch(cls, examples: Sequence["Clues"], device: torch.device) -> "Clues":
        *columns, known = zip(*examples, strict=True)
        takes, cues, means = (torch.cat(column).to(device) for column in columns)
        return cls(takes, cues, means, [own.to(device) for (own,) in known])

    @property
    def drawn(self) -> Tensor:
        return self.cues[..., -3:-2] / 2


def _knots(places: np.ndarray) -> Tensor:
    """(_KNOTS, places): linear interpolation, for places from 0 to 1."""
    return torch.from_numpy(1 - np.abs(places * (_KNOTS - 1) - np.arange(_KNOTS)[:, None])).clamp(min=0).float()


class EnvelopeDecoder(nn.Module):
    over_cepstra: Tensor
    over_bands: Tensor
    to_bands: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.enter, self.cued = nn.Linear(_DESCRIPTION, _WIDTH), nn.Linear(world.WIDTH + 4, _WIDTH)
        self.keys, self.ask = nn.Linear(_WIDTH, _HEADS * _KEY), zeroed(nn.Linear(_WIDTH, _HEADS * _KEY))
        self.sharpness = nn.Parameter(torch.zeros(_HEADS, 1, 1))
        self.before, self.after = Transformer(_WIDTH, _HEADS, 1), Transformer(_WIDTH, _HEADS, 3)
        self.found = nn.Linear(_HEADS * (world.WIDTH + _KEY), _WIDTH)
        self.taps = nn.Parameter(torch.zeros(_PLANES * CEPSTRA, 1, _TAPS))
        self.weigh = zeroed(nn.Linear(_WIDTH, _PLANES * 2 * _KNOTS))
        self.add = zeroed(nn.Linear(_WIDTH, CEPSTRA))
        places = np.linspace(0, 1, CEPSTRA)
        self.register_buffer("over_cepstra", _knots(np.sqrt(places)), persistent=False)
        self.register_buffer("over_bands", _knots(places), persistent=False)
        self.register_buffer("to_bands", to_bands(torch.eye(world.WIDTH))[:CEPSTRA, :CEPSTRA], persistent=False)

    @classmethod
    def shipped(cls) -> "EnvelopeDecoder":
        with torch.random.fork_rng(devices=[]):  # the seeds of other work are left alone
            decoder = cls()
        decoder.load_state_dict(safetensors.torch.load_file(ENVELOPE_DECODER))
        return decoder

    def _attend(self, queries: Tensor, known: Tensor) -> Tensor:
        """Of one example: (frames, heads, ...), the nearest known frames' mean and how far off their keys are."""
        keys = self.keys(F.silu(self.enter(known / 2)))
        queries, keys = (x.unflatten(-1, (_HEADS, _KEY)).transpose(0, 1) for x in (queries, keys))
        scaled = self.sharpness.exp() * keys
        nearness = torch.baddbmm(-(scaled * keys).sum(dim=-1)[:, None] / 2, queries, scaled.mT)
        values = torch.cat([known[:, : world.WIDTH].expand(_HEADS, -1, -1), keys], dim=-1)
        return (nearness.softmax(dim=-1) @ values - F.pad(queries, (world.WIDTH, 0))).transpose(0, 1)

    def forward(self, clues: Clues) -> Tensor:
        """The take's centred (batch, frames, CEPSTRA) cepstra."""
        take, heard = clues.take[..., :CEPSTRA], self.enter(clues.take / 2)
        x = self.before(heard + self.cued(clues.cues / 2), positions := even_positions(heard))
        queries = self.keys(F.silu(heard)) + self.ask(x) / 4
        found = torch.stack([self._attend(*example) for example in zip(queries, clues.known, strict=True)])
        x = self.after(x + self.found(found.flatten(2) / 2), positions)
        others = torch.cat([clues.cues[:, :, None, :CEPSTRA], found[..., :CEPSTRA]], dim=2) - take[:, :, None]
        detail = F.pad(clues.mean[..., _BROAD:], (_BROAD, 0)).expand_as(take)
        planes = torch.cat([take[:, :, None], others, detail[:, :, None]], dim=2).flatten(2).mT
        planes = planes + F.conv1d(planes, self.taps, padding="same", groups=len(self.taps))
        planes = planes.mT.unflatten(-1, (_PLANES, CEPSTRA))
        by_order, by_band = (self.weigh(x) / 4).unflatten(-1, (_PLANES, 2, _KNOTS)).unbind(dim=3)
        change = (by_order @ self.over_cepstra * planes).sum(dim=2) + self.add(x) / 4
        change = change + (by_band @ self.over_bands * (planes @ self.to_bands)).sum(dim=2) @ self.to_bands.T
        return take + clues.drawn * change

    def refine(self, take: Speech, drawn: slice, pieces: np.ndarray, known: Speech, centre: Centre) -> np.ndarray:
        """The frames of `take`, of which only the `drawn` ones change."""
        mask, frames = np.zeros(len(take.frames), bool), take.frames.copy()
        mask[drawn] = True
        clues = Clues.of(take, mask, pieces, known, centre)
        change = self(Clues.batch([clues], self.taps.device)).float().cpu() - clues.take[..., :CEPSTRA]
        frames[:, :CEPSTRA] += change[0].detach().numpy() / world.IMPORTANCE[:CEPSTRA]
        return frames
