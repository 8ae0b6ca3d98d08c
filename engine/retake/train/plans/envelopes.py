"""The stages in which the envelope decoder and the decoder to mel learn together, from what listeners make of them.

Distances to the real speech reward its mean, which is blurred. So the envelopes are tied to those that the shipped
decoder gives, and go only as far from them as the listeners gain by.
"""

import copy
import functools
from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from retake.models.codecs import world
from retake.models.e1.conditions import Centre
from retake.models.e1.network import Network
from retake.models.e1.vocoder.envelope_decoder import Clues
from retake.models.e1.vocoder.filtering import filtered, log_minimum_phase
from retake.models.e1.vocoder.mel_decoder import log_mel, ripple_of, spectrogram
from retake.models.e1.voice import E1Voice
from retake.models.voice import DRAWN
from retake.train.data.clips import Clip, draw_clips
from retake.train.data.dataset import Dataset
from retake.train.data.holes import long_enough
from retake.train.listeners.phone_recogniser import PhoneRecogniser
from retake.train.listeners.quality import opinion_scores
from retake.train.listeners.speaker_encoder import SpeakerEncoder, draw_voices
from retake.train.listeners.speaker_model import speaker_embeddings
from retake.train.listeners.wav2vec2 import feature_distance
from retake.train.optimiser import Optimiser
from retake.train.preset import Recipe
from retake.train.stages import Lesson, Losses, Stage, StagePlan, fit, part_of, weights_of

_STRETCHES = 600  # making clips costs as much as learning from them, so those of this many are kept
_VOICES = 24  # in a batch of the speaker encoder's
_EXCERPTS = 4  # that tell it a voice
_LOSS_WEIGHTS = {"drift": 0.08, "steps": 0.2, "phones": 0.03, "tone": 0.3, "harmonics": 0.6, "blur": 0.3}
_LOSS_WEIGHTS |= {"jitter": 1.5, "quality": 0.06, "recording": 0.2, "features": 1.5}
_HEARD_CLOSELY = 3  # wav2vec2 is slow, so it hears one clip in this many
_IMPORTANCE = torch.from_numpy(world.IMPORTANCE[: world.CEPSTRA])
# The complex log of a filter is linear in its envelope's cepstra.
_RESPONSE = torch.from_numpy(log_minimum_phase(world.envelope_of(np.eye(world.CEPSTRA)))) / _IMPORTANCE[:, None]
Batch = Sequence[tuple[Clip, Sequence[Clip]]]  # each with others of its stretch


def _stacked(arrays: Sequence[np.ndarray]) -> Tensor:
    return torch.from_numpy(np.stack(arrays)).float()


def _ties(cepstra: Tensor, start: Tensor, clues: Clues) -> Losses:
    """Of centred cepstra to those of the `start`. The ear is sharpest for jitter, and in the loud bands."""
    response = _RESPONSE.real[:, 2::4]
    change, loudness = cepstra - start, ((start + clues.mean.cpu()) @ response).softmax(dim=-1)
    weights, in_bands = 0.3 + 0.7 * loudness.shape[-1] * loudness, change @ response
    return {
        "drift": change.square().mean() + (weights * in_bands.square()).mean(),
        "steps": change.diff(dim=1).square().mean(),
        "jitter": (weights[:, 1:] * in_bands.diff(dim=1).square()).mean(),
    }


def _spectral_losses(made: Tensor, coloured: Tensor, real: Tensor, real_pitch: Tensor) -> Losses:
    """The decoder to mel is to mend the harmonics of the `coloured` excitation, and leave its envelopes."""
    made, coloured, real = (log_mel(spectrogram(samples)) for samples in (made, coloured.detach(), real))
    tone, change = made.logsumexp(dim=1, keepdim=True) - real.logsumexp(dim=1, keepdim=True), made - coloured
    return {
        "tone": (tone - ripple_of(tone)).abs().mean(),
        "harmonics": (ripple_of(made - real).abs() * real_pitch[:, None, None]).mean(),
        "blur": (change - ripple_of(change)).square().mean(),
    }


def plan_envelopes(network: Network, recipe: Recipe, dataset: Dataset, recogniser: PhoneRecogniser) -> list[StagePlan]:
    """The `recogniser` is trained by the stage of its name."""
    encoder, device = SpeakerEncoder(), network.envelopes.taps.device
    start = copy.deepcopy(network.envelopes).requires_grad_(False)

    @functools.cache
    def stretch(number: int) -> list[Clip]:
        random = np.random.default_rng(number)
        return long_enough(lambda: draw_clips(dataset, E1Voice(network), random), len, 1)

    def draw(random: np.random.Generator, parts: int) -> Batch:
        stretches = map(stretch, random.integers(_STRETCHES, size=part_of(recipe.batch, 4 * parts)).tolist())
        drawn = ([clips[index] for index in random.integers(len(clips), size=1 + _EXCERPTS)] for clips in stretches)
        return [(clip, others) for clip, *others in drawn]

    @torch.autocast("cpu", enabled=False)  # sound is made and heard on the CPU, in full precision
    def losses(batch: Batch) -> Losses:
        clips = [clip for clip, _ in batch]
        examples = [Clues.of(c.take, c.drawn, c.pieces, known := c.known, Centre.of(known)) for c in clips]
        clues = Clues.batch(examples, device)
        cepstra = network.envelopes(clues).float()
        phones = _stacked([c.take.script.phones[c.take.script.timeline()[0]] for c in clips]).to(device, torch.long)
        heard = recogniser.loss(
            torch.cat([cepstra, clues.take[..., world.CEPSTRA : world.WIDTH]], 2), phones, clues.drawn
        )
        cepstra, mean = cepstra.cpu(), clues.mean.cpu()
        coloured = filtered(_stacked([c.excitation for c in clips]), (cepstra + mean).cfloat() @ _RESPONSE)
        frames, made = _stacked([c.take.frames for c in clips]), coloured
        if network.decoder:
            made = network.decoder.correct(coloured, frames, (mean[:, 0] / _IMPORTANCE).numpy())
        real, low_band = _stacked([c.voice for c in clips]), _stacked([c.low_band for c in clips])
        whole, voices = made + low_band, _stacked([np.stack([c.voice for c in others]) for _, others in batch])
        speakers = speaker_embeddings(whole[:, DRAWN.start * world.HOP : DRAWN.stop * world.HOP])
        return {
            **_ties(cepstra, start(clues).float().cpu(), clues),
            **_spectral_losses(made, coloured, real, torch.tensor([c.real_pitch for c in clips])),
            "phones": heard.cpu(),
            "speaker": 1 - (speakers * _stacked([c.speaker for c in clips])).sum(dim=1).mean(),
            "recording": encoder.distance(whole, voices),
            "quality": 5 - opinion_scores(whole, real + low_band).mean(),
            "features": feature_distance(whole[::_HEARD_CLOSELY], (real + low_band)[::_HEARD_CLOSELY]),
        }

    def together() -> Stage:
        weights = {name: w for name, w in weights_of(network).items() if name.startswith(("envelopes.", "decoder."))}
        optimiser = Optimiser(weights, recipe.learning_rate / 4, 0.99, muon=True, betas=(0.9, 0.97))
        return Stage(draw, [Lesson(optimiser, losses, _LOSS_WEIGHTS)])

    def tell_voices() -> Stage:
        return fit(
            weights_of(encoder),
            recipe,
            lambda random, parts: draw_voices(dataset, max(part_of(_VOICES, parts), 2), random),
            lambda voices: {"voices": encoder.loss(voices)},
        )

    return [
        StagePlan("speaker-encoder", 0.02, tell_voices, by_name=True),
        StagePlan("envelopes", 0.5, together, guided_by=("phone-recogniser", "speaker-encoder"), by_name=True),
    ]
