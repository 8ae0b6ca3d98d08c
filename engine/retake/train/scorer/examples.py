"""Stretches of aligned speech, each made to sound as if it were said and recorded in another way."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.fft import irfft, rfft

from retake.align.scorer.features import BANDS, FFT_SIZE, HOP, frames_at, mel_filters, normalised, power_spectra
from retake.align.scorer.network import STATES
from retake.audio.signal import power
from retake.audio.time import SPEECH_RATE
from retake.text.phonetics.phones import PHONES, VOWELS
from retake.train.data import scenes
from retake.train.data.features import read_samples, read_script

FRAMES = 400  # of an example
_READ_FRAMES, _LEAD_FRAMES = 640, 20  # room for the fastest pace, after a lead in which the echoes build up
_LENGTH = _READ_FRAMES * HOP
_BANK = 150  # rooms, and sounds of each kind
_ECHOED = 1000  # examples that wait for their second use
_WARPS = np.geomspace(0.86, 1.16, 15).tolist()
_HELD = [PHONES.index(phone) for phone in (*VOWELS, "M", "N", "L", "S")]
_HERTZ = np.fft.rfftfreq(FFT_SIZE, 1 / SPEECH_RATE)


def _states(path: Path) -> np.ndarray:
    """For each frame. A phone's states share its time equally, and a pause has only its first."""
    script = read_script(path)
    phones = script.frame_phones
    through = (np.arange(len(phones)) - np.repeat(script.starts, script.durations) + 0.5) / np.repeat(
        script.durations, script.durations
    )
    return (STATES * phones + (STATES * through).astype(int) * (phones > 0)).astype(np.uint8)


class Examples:
    def __init__(self, files: Sequence[Path], seed: int = 0) -> None:
        self._draw = draw = np.random.default_rng(seed)
        self._used_once: list[tuple[np.ndarray, np.ndarray]] = []
        states, samples = [], []
        for path in files:
            own, said = _states(path), read_samples(path)
            count = min(len(own), len(said) // HOP)
            states.append(own[:count])
            samples.append((said[: count * HOP] * (1500 / np.sqrt(power(said)))).clip(-32768, 32767).astype(np.int16))
        self._states, self._samples = np.concatenate(states), np.concatenate(samples)
        rooms = (scenes.room_response(draw, draw.uniform(0.15, 0.9), draw.uniform(-7, 12)) for _ in range(2 * _BANK))
        self._rooms = [rfft(room.astype(np.float32), _LENGTH) for room in rooms]
        self._steady, self._clatter, self._music = (
            [make(draw, _LENGTH).astype(np.float32) for _ in range(_BANK)]
            for make in (scenes.steady_noise, scenes.clatter, scenes.music)
        )
        self._babble = [np.sum([self._read()[0] for _ in range(draw.integers(4, 12))], axis=0) for _ in range(_BANK)]

    def _read(self) -> tuple[np.ndarray, np.ndarray]:
        at = self._draw.integers(len(self._states) - _READ_FRAMES)
        samples = self._samples[at * HOP :][:_LENGTH].astype(np.float32)
        return samples, self._states[at : at + _READ_FRAMES].copy()

    def _any(self, bank: Sequence[np.ndarray]) -> np.ndarray:
        return np.roll(bank[int(self._draw.integers(len(bank)))], self._draw.integers(_LENGTH))

    def _talk(self) -> tuple[np.ndarray, np.ndarray, float]:
        """With the long pauses, the changes of level and the second voice that reading lacks."""
        draw, (samples, states) = self._draw, self._read()
        level = power(samples)
        knots = np.exp(draw.normal(0, draw.choice([0.1, 0.5]), 9))
        gains = np.interp(np.arange(_READ_FRAMES), np.linspace(0, _READ_FRAMES, len(knots)), knots)
        for _ in range(draw.choice(3, p=[0.7, 0.2, 0.1])):
            start = max(int(draw.integers(-200, 400)), 0)
            pause = slice(start, start + draw.integers(40, 500))
            gains[pause], states[pause] = 0, 0
        samples *= np.repeat(gains.astype(np.float32), HOP)
        if draw.random() < 0.15:
            size = draw.integers(30, 200) * HOP
            at = draw.integers(_LENGTH - size)
            samples[at : at + size] += scenes.at_level(self._read()[0][:size], level, draw.uniform(4, 18))
        return samples, states, level

    def _noise(self, level: float, room: np.ndarray | None) -> np.ndarray:
        draw, noise = self._draw, np.zeros(_LENGTH, np.float32)
        for bank, chance, loudest, softest in (
            (self._steady, 0.75, 3, 35),
            (self._clatter, 0.35, 3, 30),
            (self._music, 0.12, 4, 22),
            (self._babble, 0.15, 7, 25),
        ):
            if draw.random() < chance:
                noise += scenes.at_level(self._any(bank), level, draw.uniform(loudest, softest))
        if draw.random() < 0.1:  # someone far off, whom no transcript would have
            noise += scenes.at_level(self._read()[0], level, draw.uniform(22, 35))
        return noise if room is None or draw.random() < 0.5 else irfft(rfft(noise) * room)

    def _timing(self, states: np.ndarray) -> np.ndarray:
        """Where each frame of an example is read from. Talk is quicker than reading, swallows sounds and holds some."""
        draw, phones = self._draw, states[_LEAD_FRAMES:-1] // STATES
        runs = np.cumsum(np.diff(phones, prepend=phones[0]) != 0)
        luck, uneven = draw.random(runs[-1] + 1)[runs], draw.random() < 0.75
        lengths = np.exp(draw.normal(0, 0.25 * uneven, runs[-1] + 1))[runs] / draw.uniform(0.9, 1.45)
        if uneven:
            lengths[luck > 0.92] *= 0.45
            lengths[(luck < 0.05) & np.isin(phones, _HELD)] *= draw.uniform(2.5, 7)
        times = np.r_[0, np.cumsum(lengths * max(FRAMES / lengths.sum(), 1))]
        return _LEAD_FRAMES + np.interp(np.arange(FRAMES), times, np.arange(len(times)))

    def _example(self) -> tuple[np.ndarray, np.ndarray]:
        draw, (samples, states, level) = self._draw, self._talk()
        room = self._rooms[draw.integers(len(self._rooms))] if draw.random() < 0.55 else None
        timing = self._timing(states)
        frames = frames_at(samples if room is None else irfft(rfft(samples) * room), (timing * HOP).astype(int))
        frames += frames_at(self._noise(level, room), np.arange(FRAMES) * HOP)
        line = (scenes.line_gains(draw, _HERTZ) + 1e-12)[:, None].astype(np.float32)
        features = normalised(power_spectra(frames) @ (line * mel_filters(_WARPS[draw.integers(len(_WARPS))])))
        features *= draw.uniform(0.8, 1.15)  # as a compressor or a noise gate would
        states = states[timing.round().astype(int)]
        # What lies beyond the example would have had a say in its level: a louder speaker, or the speech around a lull.
        features -= draw.exponential(0.12) + draw.uniform(0, 1) * max(1 - 8 * np.mean(states > 0), 0)
        features += np.interp(range(BANDS), np.linspace(0, BANDS, 5), draw.normal(0, 0.08, 5))
        if draw.random() < 0.4:
            band = draw.integers(BANDS)
            features[:, band : band + draw.integers(1, 7)] = features.mean(axis=1, keepdims=True)
        return features, states

    def batch(self, size: int) -> tuple[np.ndarray, np.ndarray]:
        """Features (example, frame, band) and states (example, frame). Making one is slow, so each is used twice."""
        fresh = [self._example() for _ in range(size // 2 if len(self._used_once) > _ECHOED else size)]
        again = [self._used_once.pop(self._draw.integers(_ECHOED)) for _ in range(size - len(fresh))]
        self._used_once += fresh
        features, states = zip(*fresh, *again, strict=True)
        return np.stack(features), np.stack(states).astype(np.int64)
