"""Spectral balance: the broad shape of a second of speech, by which a speaker and their microphone are known."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from retake.text.phonetics.similarity import mean_by_phone
from retake.vocoder import world
from retake.vocoder.script import Script, Speech

_SPAN = 100  # frames
_BROAD = slice(0, 16)  # of the cepstra
_LARGEST_GAIN = 2.0  # in amplitude; the speaker may never have made a sound that is wanted
_RAMP = 4  # frames from a join
_STEP = 3  # known frames to each that is measured, since neighbours are alike


def _amplitudes(frames: np.ndarray) -> np.ndarray:
    return world.envelope_of(frames.astype(np.float32) / 2)


class UsualBalance:
    """The mean spectrum with which a speaker says each phone."""

    def __init__(self, known: Speech) -> None:
        self._spectra = mean_by_phone(_amplitudes(known.frames[::_STEP]), known.script.frame_phones[::_STEP])

    def given_to(self, frames: np.ndarray, script: Script, pieces: np.ndarray) -> np.ndarray:
        """At their own level, with a balance halfway between the speaker's usual one and that of their `pieces`.

        The pieces alone would not do: they were chosen to be like the frames, and share their errors.
        """
        usual, chosen, found = (
            uniform_filter1d(each, _SPAN, axis=0)
            for each in (self._spectra[script.frame_phones], _amplitudes(pieces), _amplitudes(frames))
        )
        wanted = np.sqrt(usual * chosen)
        wanted *= np.linalg.norm(found, axis=1, keepdims=True) / np.linalg.norm(wanted, axis=1, keepdims=True)
        gains = 2 * world.cepstra_of(np.clip(wanted / found, 1 / _LARGEST_GAIN, _LARGEST_GAIN))
        index, balanced = np.arange(len(frames)), frames.copy()
        balanced[:, _BROAD] += np.minimum(np.minimum(index, index[::-1]) / _RAMP, 1)[:, None] * gains[:, _BROAD]
        return balanced
