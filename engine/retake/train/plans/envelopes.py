"""The stages in which the envelope decoder and the decoder to mel learn together, from what listeners make of them.

Distances to the real speech reward its mean, which is blurred. So the envelopes are tied to those that the decoder
gave at the start, and go only as far from them as the listeners gain by. Sound is made and heard on the CPU.
"""

import copy
import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from retake.models.codecs import world
from retake.models.e1.conditions import Centre
from retake.models.e1.network import Network
from retake.models.e1.vocoder.envelope_decoder import Clues
from retake.models.e1.vocoder.filtering import filtered, log_minimum_phase
from retake.models.e1.vocoder.mel_decoder import Sketch, log_mel, ripple_of, spectrogram
from retake.models.e1.voice import E1Voice
from retake.models.voice import DRAWN
from retake.train.data.clips import Clip, draw_clips
from retake.train.data.dataset import Dataset
from retake.train.data.holes import long_enough
from retake.train.listeners.discriminator import FeatureDiscriminator, MelDiscriminator
from retake.train.listeners.phone_scorer import phone_errors
from retake.train.listeners.quality import opinion_scores
from retake.train.listeners.speaker_encoder import SpeakerEncoder, draw_voices
from retake.train.listeners.speaker_model import speaker_embeddings
from retake.train.listeners.wav2vec2 import feature_distance, features_of
from retake.train.optimiser import Optimiser
from retake.train.preset import Recipe
from retake.train.stages import Lesson, Losses, Stage, StagePlan, fit, part_of, weights_of

_STRETCHES = 600  # making clips costs as much as learning from them, so those of this many are kept
_VOICES = 24  # in a batch of the speaker encoder's
_EXCERPTS = 4  # that tell it a voice
_TIES = {"drift": 0.08, "steps": 0.2, "jitter": 1.5, "tone": 0.3, "harmonics": 1.8, "blur": 0.3}
_LIKENESS = {"speaker": 1.6, "recording": 0.8}  # more of these costs quality, and more of the next costs likeness
_QUALITY = {"phones": 0.35, "quality": 0.07, "features": 1.5, "texture": 0.3, "realism": 0.1}
_LOSS_WEIGHTS = _TIES | _LIKENESS | _QUALITY
_HEARD_CLOSELY = 3  # wav2vec2 is slow, so it hears one clip in this many
_IMPORTANCE = torch.from_numpy(world.IMPORTANCE[: world.CEPSTRA])
# The complex log of a filter is linear in its envelope's cepstra.
_RESPONSE = torch.from_numpy(log_minimum_phase(world.envelope_of(np.eye(world.CEPSTRA)))) / _IMPORTANCE[:, None]


class _Heard(NamedTuple):
    """A batch's sound, as the discriminators are shown it."""

    mel: Tensor
    features: Tensor


@dataclass
class _Batch:
    clips: list[Clip]  # those with their real pitch come first
    voices: Tensor  # (clips, excerpts, samples) of other real speech from each one's stretch
    shown: tuple[Sketch, _Heard, _Heard] | None = None  # the made and the real, kept for the discriminators


def _stacked(arrays: Sequence[np.ndarray]) -> Tensor:
    return torch.from_numpy(np.stack(arrays)).float()


def _ties(cepstra: Tensor, start: Tensor, mean: Tensor) -> Losses:
    """Of centred cepstra to those of the `start`. The ear is sharpest for jitter, and in the loud bands."""
    response = _RESPONSE.real[:, 2::4]
    change, loudness = cepstra - start, ((start + mean) @ response).softmax(dim=-1)
    weights, in_bands = 0.3 + 0.7 * loudness.shape[-1] * loudness, change @ response
    return {
        "drift": change.square().mean() + (weights * in_bands.square()).mean(),
        "steps": change.diff(dim=1).square().mean(),
        "jitter": (weights[:, 1:] * in_bands.diff(dim=1).square()).mean(),
    }


def _spectral_losses(made: Tensor, coloured: Tensor, real: Tensor, real_pitch: Tensor) -> Losses:
    """Of log mels. Their decoder is to mend the harmonics of the `coloured` excitation, and leave its envelopes."""
    tone, change = made.logsumexp(dim=1, keepdim=True) - real.logsumexp(dim=1, keepdim=True), made - coloured
    return {
        "tone": (tone - ripple_of(tone)).abs().mean(),
        "harmonics": (ripple_of(made - real).abs() * real_pitch[:, None, None]).mean(),
        "blur": (change - ripple_of(change)).square().mean(),
    }


class _Contest:
    """The decoders against the listeners, of which the discriminators learn too."""

    def __init__(self, network: Network, encoder: SpeakerEncoder) -> None:
        self._network, self._encoder = network, encoder
        self._start = copy.deepcopy(network.envelopes).requires_grad_(False)
        self.by_mel, self.by_features = MelDiscriminator(), FeatureDiscriminator()

    def _envelopes(self, clips: Sequence[Clip]) -> tuple[Tensor, Tensor, Losses]:
        """The centred cepstra, and each speaker's mean."""
        examples = [Clues.of(c.take, c.drawn, c.pieces, known := c.known, Centre.of(known)) for c in clips]
        clues = Clues.batch(examples, self._network.envelopes.taps.device)
        cepstra, start = (decoder(clues).float().cpu() for decoder in (self._network.envelopes, self._start))
        return cepstra, clues.mean.cpu(), _ties(cepstra, start, clues.mean.cpu())

    @torch.autocast("cpu", enabled=False)
    def please(self, batch: _Batch) -> Losses:
        clips, decoder = batch.clips, self._network.decoder
        cepstra, mean, losses = self._envelopes(clips)
        coloured = filtered(_stacked([c.excitation for c in clips]), (cepstra + mean).to(torch.cfloat) @ _RESPONSE)
        frames, means = _stacked([c.take.frames for c in clips]), (mean[:, 0] / _IMPORTANCE).numpy()
        voices = decoder.correct(coloured, frames, means) if decoder else coloured, _stacked([c.voice for c in clips])
        whole, wanted = (voice + _stacked([c.low_band for c in clips]) for voice in voices)
        made, real = (
            _Heard(log_mel(spectrogram(voice)), features_of(samples[::_HEARD_CLOSELY]))
            for voice, samples in zip(voices, (whole, wanted), strict=True)
        )
        sketch = Sketch.of(spectrogram(coloured.detach()), frames, means)
        batch.shown = sketch, _Heard(made.mel.detach(), made.features.detach()), real
        phones = _stacked([c.take.script.frame_phones for c in clips]).long()
        speakers = speaker_embeddings(whole[:, DRAWN.start * world.HOP : DRAWN.stop * world.HOP])
        return losses | {
            **_spectral_losses(made.mel, sketch.mel, real.mel, torch.tensor([c.real_pitch for c in clips])),
            "phones": (
                phone_errors(whole, phones, batch.voices.flatten(1)) * _stacked([c.drawn for c in clips])
            ).mean(),
            "speaker": 1 - (speakers * _stacked([c.speaker for c in clips])).sum(dim=1).mean(),
            "recording": self._encoder.distance(whole, batch.voices),
            "quality": 5 - opinion_scores(whole, wanted).mean(),
            "features": feature_distance(made.features, real.features),
            "texture": self.by_mel.loss(made.mel, sketch, 1),
            "realism": self.by_features.loss(made.features, 1),
        }

    @torch.autocast("cpu", enabled=False)
    def tell_apart(self, batch: _Batch) -> Losses:
        """Of the mels, only the first half, whose harmonics mostly lie where the real ones do."""
        assert batch.shown is not None
        (sketch, made, real), half = batch.shown, slice(part_of(len(batch.clips), 2))
        sketch = Sketch(*(part[half] for part in sketch))
        return {
            "by mel": self.by_mel.loss(real.mel[half], sketch, 1) + self.by_mel.loss(made.mel[half], sketch, 0),
            "by features": self.by_features.loss(real.features, 1) + self.by_features.loss(made.features, 0),
        }


def plan_envelopes(network: Network, recipe: Recipe, dataset: Dataset) -> list[StagePlan]:
    encoder = functools.cache(SpeakerEncoder)

    @functools.cache
    @torch.autocast("cpu", enabled=False)
    def stretch(number: int) -> list[Clip]:
        random = np.random.default_rng(number)
        return long_enough(lambda: draw_clips(dataset, E1Voice(network), random), len, 1)

    def draw(random: np.random.Generator, parts: int) -> _Batch:
        stretches = map(stretch, random.integers(_STRETCHES, size=part_of(recipe.batch, 4 * parts)).tolist())
        drawn = [[clips[index] for index in random.integers(len(clips), size=1 + _EXCERPTS)] for clips in stretches]
        drawn.sort(key=lambda clips: not clips[0].real_pitch)
        return _Batch([clips[0] for clips in drawn], _stacked([np.stack([c.voice for c in own[1:]]) for own in drawn]))

    def together() -> Stage:
        contest = _Contest(network, encoder())
        weights = {name: w for name, w in weights_of(network).items() if name.startswith(("envelopes.", "decoder."))}
        own = Optimiser(weights, recipe.learning_rate / 3, 0.995, muon=True, betas=(0.9, 0.97))
        critics = weights_of(nn.ModuleList([contest.by_mel, contest.by_features]))
        theirs = Optimiser(critics, recipe.learning_rate / 2, 0.9, betas=(0.7, 0.95))
        return Stage(draw, [Lesson(own, contest.please, _LOSS_WEIGHTS), Lesson(theirs, contest.tell_apart)])

    def tell_voices() -> Stage:
        return fit(
            weights_of(encoder()),
            recipe,
            lambda random, parts: draw_voices(dataset, max(part_of(_VOICES, parts), 2), random),
            lambda voices: {"voices": encoder().loss(voices)},
        )

    return [
        StagePlan("speaker-encoder", 0.02, tell_voices, by_name=True),
        StagePlan("envelopes", 0.5, together, guided_by=("speaker-encoder",), by_name=True),
    ]
