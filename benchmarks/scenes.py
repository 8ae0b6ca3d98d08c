"""Simulated music, noise and rooms to put clean speech into. All are mono, and drawn from a random generator.

They share no code with the scenes that the scorer is trained in, so that it is not measured on what it has learnt.
"""

from collections.abc import Sequence

import numpy as np
from scipy.signal import butter, fftconvolve, sosfilt

RATE = 16_000
SCALE = np.array([0, 2, 4, 5, 7, 9, 11])


def level(samples: np.ndarray) -> float:
    return float(np.sqrt(np.mean(samples**2)))


def under(speech: np.ndarray, sound: np.ndarray, decibels: float) -> np.ndarray:
    """`sound`, this far below the speech."""
    return sound * level(speech) / level(sound) * 10 ** (-decibels / 20)


def _band(samples: np.ndarray, low: float, high: float) -> np.ndarray:
    return sosfilt(butter(2, (low, high), "bandpass", fs=RATE, output="sos"), samples)


def _add(track: np.ndarray, seconds: float, sound: np.ndarray) -> None:
    place = track[max(round(seconds * RATE), 0) :][: len(sound)]
    place += sound[: len(place)]


def _burst(seconds: float, low: float, high: float, random: np.random.Generator) -> np.ndarray:
    time = np.arange(round(5 * seconds * RATE)) / RATE
    return _band(random.standard_normal(len(time)), low, high) * np.exp(-time / seconds)


def _note(key: int, degree: int, seconds: float, bowed: bool, random: np.random.Generator) -> np.ndarray:
    hertz = 440 * 2 ** ((key + 12 * (degree // 7) + SCALE[degree % 7] - 69 + random.normal(0, 0.03)) / 12)
    time, partials = np.arange(round(seconds * RATE)) / RATE, np.arange(1, min(7000 // hertz, 12) + 1)[:, None]
    phase = 2 * np.pi * hertz * (time + bowed * 2e-4 * np.sin(2 * np.pi * random.uniform(4.5, 6.5) * time))
    shape = np.minimum(time / 0.06, 1) if bowed else np.minimum(time / 0.004, 1) * np.exp(-time * (2 + partials))
    waves = np.sin(partials * phase + random.uniform(0, 7, partials.shape)) * shape / partials**1.2
    return waves.sum(axis=0) * np.minimum((seconds - time) / 0.04, 1)


def reverberation(samples: np.ndarray, seconds: float, random: np.random.Generator) -> np.ndarray:
    """What a room adds: a few early echoes, and a tail that falls by 60 dB in `seconds`, sooner in the treble."""
    time = np.arange(round(seconds * RATE)) / RATE
    noise = random.standard_normal(len(time)) * np.where(random.random(len(time)) < (time / 0.05) ** 2, 1, 0.3)
    noise[random.integers(RATE // 200, RATE // 25, 6)] += random.normal(0, 5, 6)
    bands = ((50, 500, 1.15), (500, 2500, 1.0), (2500, 7900, 0.65))
    response = sum(_band(noise, low, high) * 1000 ** (-time / (seconds * share)) for low, high, share in bands)
    return fftconvolve(samples, response * (time > 0.005))[: len(samples)]


def music(length: int, random: np.random.Generator, band: bool) -> np.ndarray:
    """Chords, bass and a tune that never repeats: a `band` with drums in strict time, or else strings in a hall."""
    track, beat, key = np.zeros(length), 60 / random.uniform(85, 135), int(random.integers(45, 53))
    chords, tune, at = random.choice([0, 1, 3, 4, 5], 4), 16, 0.0
    for step in range(int(length / RATE / beat * 2.4)):
        root = int(chords[step // 8 % 4])
        if step % 4 == 0:
            for degree in (root + 7, root + 9, root + 11):
                _add(track, at, 0.5 * _note(key, degree, 2 * beat, not band, random))
        if step % 2 == 0:
            _add(track, at, _note(key - 12, root + 4 * (step // 2 % 2), beat, not band, random))
        if random.random() < 0.7:
            tune = int(np.clip(tune + random.integers(-2, 3), 12, 22))
            _add(track, at, 0.7 * _note(key, tune, 0.7 * beat, not band, random))
        if band:
            _add(track, at, 0.3 * _burst(0.02, 5000, 7800, random))
            if step % 2 == 0:
                _add(track, at, _burst(0.05, 300, 5000, random) if step % 4 else 12 * _burst(0.05, 45, 110, random))
        at += beat / 2 * (1 if band else random.uniform(0.9, 1.1))
    return track + under(track, reverberation(track, 1.4, random), 12 if band else 3)


def street(length: int, random: np.random.Generator) -> np.ndarray:
    """A rumble, and cars that pass."""
    time = np.arange(length) / RATE
    track = 3 * _band(random.standard_normal(length), 30, 250) + 0.15 * _band(random.standard_normal(length), 200, 6000)
    for passes in random.uniform(0, time[-1], max(length // (4 * RATE), 1)):
        near = (time - passes) / random.uniform(0.6, 2)
        phase = 2 * np.pi * np.cumsum(random.uniform(35, 70) * (1 - 0.05 * np.tanh(near))) / RATE
        engine = sum(np.sin(partial * phase) / partial for partial in range(1, 9))
        track += (0.3 * engine + 1.5 * _band(random.standard_normal(length), 400, 2000)) / (1 + near**2)
    return track


def cafe(length: int, random: np.random.Generator, voices: Sequence[np.ndarray]) -> np.ndarray:
    """Other people's `voices` across a room, and crockery."""
    talk = [np.resize(np.roll(each, random.integers(len(each))), length) / level(each) for each in [*voices] * 2]
    track = np.sum(talk, axis=0)
    time = np.arange(RATE // 3) / RATE
    for at in random.uniform(0, length / RATE, length // RATE):
        ring = np.sin(2 * np.pi * random.uniform(1500, 6500, (3, 1)) * time).sum(axis=0) * np.exp(-time * 25)
        _add(track, at, random.uniform(0.5, 4) * ring)
    return track + under(track, reverberation(track, 0.7, random), -3)
