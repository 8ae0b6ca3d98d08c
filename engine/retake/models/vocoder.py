"""From WORLD frames to samples: the frames' envelopes over the speaker's own excitation."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from retake.models import world
from retake.models.excitation import piece_together, with_clean_harmonics
from retake.models.filtering import colour, whiten
from retake.models.matching import Matcher
from retake.models.reference import Reference
from retake.models.script import Speech

_FEWEST_VOICED = 100  # frames of reference; with fewer, WORLD's plain pulses and noise are used
_LEAST_KEPT = 0.1  # of the envelope's power, when the room's noise is taken out of it
_FORMANT_DETAIL = slice(4, world.CEPSTRA)
_SHARPENING = 1.3
_OWN_DETAIL = 0.55  # the share of the formant detail that comes with the excitation
# Makes up for the blur of that mixture. Its two parts agree on the broad peaks, so those lose the least.
_RESHARPENING = np.interp(np.arange(world.CEPSTRA)[_FORMANT_DETAIL], [5, 18], [1.15, 1.6])
_BALANCE_FRAMES = 120
_BALANCE_CEPSTRA = 20
_LARGEST_BALANCE = 4.0  # in power; the speaker may never have made a sound that is wanted
_BALANCE_RAMP = 4  # frames
_FLATTENED_CEPSTRA = 40
_FAINTEST_EXCITATION = 1e-3  # in power; it is near 1 except in digital silence


def sharpen(frames: np.ndarray, mean: np.ndarray, by: float | np.ndarray = _SHARPENING) -> np.ndarray:
    """Deepen the formants about the speaker's `mean` frame, keeping each frame's power."""
    sharp = frames.astype(np.float64)
    sharp[:, _FORMANT_DETAIL] += (by - 1) * (sharp - mean)[:, _FORMANT_DETAIL]
    # The first coefficient is the mean log power.
    sharp[:, 0] += np.log(world.envelope_of(frames).sum(axis=1) / world.envelope_of(sharp).sum(axis=1))
    return sharp


def balance(frames: np.ndarray, own: np.ndarray) -> np.ndarray:
    """Give each second of `frames` the broad spectrum of the speaker's `own` frames for the same sounds.

    A network predicts log envelopes, whose means are weakest where speech varies most: in a strong "s", above all.
    """
    wanted, found = (uniform_filter1d(world.envelope_of(each), _BALANCE_FRAMES, axis=0) for each in (own, frames))
    gains = world.cepstra_of(np.clip(wanted / found, 1 / _LARGEST_BALANCE, _LARGEST_BALANCE))
    inside = np.minimum(np.arange(len(frames)), np.arange(len(frames))[::-1])[:, None]
    balanced = frames.copy()
    balanced[:, :_BALANCE_CEPSTRA] += np.minimum(inside / _BALANCE_RAMP, 1) * gains[:, :_BALANCE_CEPSTRA]
    return balanced


def _with_own_detail(frames: np.ndarray, own: np.ndarray, mean: np.ndarray) -> np.ndarray:
    mixed = frames.copy()
    mixed[:, _FORMANT_DETAIL] += _OWN_DETAIL * (own - frames)[:, _FORMANT_DETAIL]
    return balance(sharpen(mixed, mean, _RESHARPENING), own)


def _unevenness(excitation: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """The envelope that bending and joining have left in an excitation."""
    found = world.measure_envelope(excitation, np.exp(frames[:, world.PITCH]), world.is_voiced(frames))
    cepstra = world.cepstra_of(found + _FAINTEST_EXCITATION)
    cepstra[:, _FLATTENED_CEPSTRA:] = 0
    return world.envelope_of(gaussian_filter1d(cepstra, 1, axis=0))


class Vocoder:
    def __init__(self, reference: Reference, mean: np.ndarray, noise: np.ndarray | None = None) -> None:
        """For a speaker whose `mean` frame is given. The room's `noise` is left out."""
        self._reference, self._mean, self._noise = reference, mean, noise
        enough = world.is_voiced(reference.speech.frames).sum() >= _FEWEST_VOICED
        self._matcher = Matcher(reference.speech) if enough else None

    def vocode(self, speech: Speech, detailed: slice | None = None) -> np.ndarray:
        """The frames in `detailed` take their balance and some formant detail from the speaker's own."""
        frames, known = speech.frames.copy(), self._reference.speech.frames
        if self._matcher is None:
            excitation = whiten(world.synthesise(frames), world.envelope_of(frames))
        else:
            chosen = self._matcher.choose(speech)
            excitation = with_clean_harmonics(piece_together(frames, chosen, self._reference), frames)
            if detailed:
                frames[detailed] = _with_own_detail(frames[detailed], known[chosen[detailed]], self._mean)
        envelope = world.envelope_of(frames)
        if self._noise is not None:
            envelope = np.maximum(envelope - self._noise, _LEAST_KEPT * envelope)
        return colour(excitation, envelope / _unevenness(excitation, frames)).astype(np.float64)
