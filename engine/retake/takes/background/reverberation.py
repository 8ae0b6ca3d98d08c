"""A room's reverberation: taken off the words that go, and given to those that come."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import uniform_filter
from scipy.signal import fftconvolve, lfilter

from retake.audio.joins import ramp
from retake.audio.signal import power
from retake.audio.spectra import overlap_add, spectra, window_size
from retake.audio.time import to_samples
from retake.document.document import Document
from retake.document.patch import RECORDED, Take
from retake.takes.splice import bias_around

_LEAST_KEPT = 0.03  # of the power, where an old word's ringing is taken away
_AUDIBLE = 10 ** (-13 / 10)
_WINDOW_SECONDS = 0.032
_FIRST_ECHO_SECONDS = 0.01


@dataclass(frozen=True)
class Reverberation:
    """Polack's model: after the direct sound comes noise that dies away at a steady rate."""

    seconds: float  # in which it falls by 60 dB
    ratio: float  # of its power to the direct sound's

    def left_after(self, seconds: float | np.ndarray) -> float | np.ndarray:
        """The share of its power."""
        return 10 ** (-6 * seconds / self.seconds)

    def within(self, powers: np.ndarray, step: float) -> np.ndarray:
        """How much of each frame's power is the ringing of earlier ones, by Habets's recursion."""
        decay = self.left_after(step)
        fed = min(self.ratio * (1 - decay), decay)
        return lfilter([0, fed], [1, fed - decay], powers, axis=0)

    def echoes(self, samples: np.ndarray, rate: int) -> np.ndarray:
        """What the room adds to (samples, channels). Each channel gets echoes of its own."""
        time = np.arange(to_samples(self.seconds / 2, rate))[:, None] / rate
        response = np.random.default_rng(0).standard_normal((len(time), samples.shape[1]))
        response *= np.sqrt(self.left_after(time)) * (time > _FIRST_ECHO_SECONDS)
        response *= np.sqrt(self.ratio / np.sum(response**2, axis=0))
        return fftconvolve(samples, response, axes=0)[: len(samples)]


def _powers(found: np.ndarray) -> np.ndarray:
    return np.maximum(uniform_filter(np.mean(np.abs(found) ** 2, axis=1), 3), 1e-20)


def _ringing(room: Reverberation, sound: np.ndarray, size: int, rate: int) -> np.ndarray:
    """The power in each bin that the room still holds at the end of `sound`."""
    return room.within(_powers(spectra(np.pad(sound, ((size, 0), (0, 0))), size)), size / 4 / rate)[-2]


def with_reverberation(document: Document, room: Reverberation, take: Take, latest: int) -> Take:
    """The take goes on until `latest`, with what rings on from its own sound in place of the old.

    Only the difference is made up, so that as little as can be of the real sound changes.
    """
    rate, count, bias = document.rate, len(take.samples), bias_around(document, take.start)
    past, size = to_samples(room.seconds / 2, rate), window_size(_WINDOW_SECONDS, rate)
    old, before = (document.read(edge - past, edge) - bias for edge in (take.end, take.start))
    after, said = document.read(take.end, latest) - bias, np.concatenate([before, take.samples - bias])
    gone, come = (_ringing(room, sound, size, rate) for sound in (old, said))
    sound = np.concatenate([said[len(before) :], after])
    found = spectra(sound, size)
    echoes = spectra(room.echoes(np.concatenate([said, np.zeros_like(after)]), rate)[len(before) :], size)
    heard, since = _powers(found), (np.arange(len(found))[:, None] * size // 4 - count) / rate
    stale = (since >= 0) * room.left_after(np.abs(since)) * np.maximum(gone - come, 0)
    kept = np.maximum(1 - stale / heard, _LEAST_KEPT)
    dry = take.method == RECORDED  # the model imitates the room along with the voice, and more would only blur it
    lacking = np.where(since < 0, dry, np.maximum(1 - gone / come, 0)) / (1 + room.ratio)
    change = overlap_add(found * (np.sqrt(kept) - 1)[:, None] + echoes * np.sqrt(lacking)[:, None], len(sound))
    opening, closing = min(size // 2, count), max(len(after) // 2, min(size // 2, count))
    change[:opening] *= ramp(opening)
    change[len(change) - closing :] *= 1 - ramp(closing)
    if not dry and power(change[count:]) <= _AUDIBLE * power(after) + 1e-14:  # the next word covers the difference
        return take
    margins = take.margins[0], take.margins[1] + len(after)
    return replace(take, end=take.end + len(after), samples=sound + change + bias, margins=margins)
