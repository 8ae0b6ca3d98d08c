"""From WORLD frames to samples: the frames' envelopes over the speaker's own excitation."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from retake.models import world
from retake.models.envelopes import sharpen, with_own_detail
from retake.models.excitation import piece_together, with_clean_harmonics
from retake.models.filtering import colour, whiten
from retake.models.matching import Matcher
from retake.models.reference import Reference
from retake.models.rumble import borrow_rumble, speakers_share
from retake.models.script import Speech

_FEWEST_VOICED = 100  # frames of reference; with fewer, WORLD's plain pulses and noise are used
_OVERSTATEMENT = 1.25  # of new words' formants, so that they are matched with pieces that were said clearly
_LEAST_KEPT = 0.1  # of the envelope's power, when the room's noise is taken out of it
_FLATTENED_CEPSTRA = 40
_FAINTEST_EXCITATION = 1e-3  # in power; it is near 1 except in digital silence


def _unevenness(excitation: np.ndarray, frames: np.ndarray) -> np.ndarray:
    """The envelope that bending and joining have left in an excitation."""
    found = world.measure_envelope(excitation, np.exp(frames[:, world.PITCH]), world.is_voiced(frames))
    cepstra = world.cepstra_of(found + _FAINTEST_EXCITATION)
    cepstra[:, _FLATTENED_CEPSTRA:] = 0
    return world.envelope_of(gaussian_filter1d(cepstra, 1, axis=0))


class Vocoded(NamedTuple):
    voice: np.ndarray
    rumble: np.ndarray  # apart, since the decoder knows nothing of it


class Vocoder:
    def __init__(self, reference: Reference, mean: np.ndarray, noise: np.ndarray | None = None) -> None:
        """For a speaker whose `mean` frame is given. The room's `noise` is left out."""
        self._reference, self._mean, self._noise = reference, mean, noise
        enough = world.is_voiced(reference.speech.frames).sum() >= _FEWEST_VOICED
        self._matcher = Matcher(reference.speech) if enough else None

    @cached_property
    def _rumble_share(self) -> float:
        return 1.0 if self._noise is None else speakers_share(self._reference.rumble, self._reference.speech.script)

    def vocode(self, speech: Speech, detailed: slice | None = None) -> Vocoded:
        """The frames in `detailed` are first moved towards the speaker's own. With none, there is no rumble either."""
        frames, rumble = speech.frames.copy(), np.zeros(len(speech.frames) * world.HOP)
        if self._matcher is None:
            excitation = whiten(world.synthesise(frames), world.envelope_of(frames))
        else:
            if detailed:
                frames[detailed] = sharpen(frames[detailed], self._mean, _OVERSTATEMENT)
            wanted = Speech(speech.script, frames)
            chosen = self._matcher.choose(wanted)
            excitation = with_clean_harmonics(piece_together(frames, chosen, self._reference), frames)
            if detailed:
                part = wanted.crop(*detailed.indices(len(frames))[:2])
                frames[detailed] = with_own_detail(part, self._reference.speech, chosen[detailed], self._mean)
                rumble = self._rumble_share * borrow_rumble(self._reference.rumble, chosen)
        envelope = world.envelope_of(frames)
        if self._noise is not None:
            envelope = np.maximum(envelope - self._noise, _LEAST_KEPT * envelope)
        return Vocoded(colour(excitation, envelope / _unevenness(excitation, frames)).astype(np.float64), rumble)
