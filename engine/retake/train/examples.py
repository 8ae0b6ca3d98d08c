"""Drawing batches of holes from speech."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from retake.errors import RetakeError
from retake.models.conditions import Centre, Conditions, describe_hole
from retake.models.script import Script, Speech
from retake.train.perturb import draw_voice_change

_ALL_HIDDEN = 0.1
_SHORTEST_HOLE = 8  # frames
_REFERENCE_FRAMES = (500, 3500)  # on each side of the hole
_DURATION_WINDOW = 80  # phones
_PAUSES_UNMARKED = 0.7


def draw_hole(length: int, shortest: int, random: np.random.Generator) -> slice:
    """E1's split into prefix, middle and suffix: a uniform length, then a uniform start."""
    if random.random() < _ALL_HIDDEN:
        return slice(0, length)
    size = int(random.integers(min(shortest, length), length + 1))
    start = int(random.integers(length - size + 1))
    return slice(start, start + size)


class Examples:
    def __init__(self, speakers: Sequence[Sequence[Speech]], window: int, seed: int, perturb: bool = True) -> None:
        self.random = np.random.default_rng(seed)
        self._window, self._perturb = window, perturb
        self._sittings: list[Speech] = []
        weights: list[float] = []
        for sittings in speakers:
            usable = [speech for speech in sittings if len(speech.frames) >= window]
            # The square root keeps a prolific speaker from taking over.
            root = sum(len(speech.frames) for speech in usable) ** 0.5
            self._sittings += usable
            weights += [len(speech.frames) / root for speech in usable]
        if not weights:
            raise RetakeError(f"Too little speech to learn from: give at least {window / 100:g} s by one speaker.")
        self._weights = np.array(weights) / sum(weights)

    def holes(self, count: int) -> tuple[Conditions, Tensor]:
        """Conditions, and the (batch, frames, world.WIDTH) centred frames that answer them."""
        conditions, frames = zip(*(self._hole() for _ in range(count)), strict=True)
        return Conditions.batch(conditions), torch.stack(frames)

    def timings(self, count: int) -> tuple[Tensor, Tensor, Tensor]:
        """Phones, their durations, and which of those to hide."""
        wanted = int(self.random.integers(_DURATION_WINDOW // 2, _DURATION_WINDOW + 1))
        scripts, masks = zip(*(self._timing(wanted) for _ in range(count)), strict=True)
        length = min(wanted, *map(len, scripts))
        paces = self.random.uniform(0.9, 1.1, (count, 1)) if self._perturb else 1.0
        return (
            torch.from_numpy(np.stack([script.phones[:length] for script in scripts])),
            torch.from_numpy(np.stack([script.durations[:length] for script in scripts]) * paces).float(),
            torch.from_numpy(np.stack([hidden[:length] for hidden in masks])),
        )

    def _timing(self, length: int) -> tuple[Script, np.ndarray]:
        whole = self._sitting().script
        length = min(length, len(whole))
        at = int(self.random.integers(len(whole) - length + 1))
        script = whole.select(slice(at, at + 2 * length))
        size = min(int(self.random.integers(2, 45)), length)
        start = int(self.random.integers(length - size + 1))
        hidden = np.zeros(len(script), bool)
        hidden[start : start + size] = True
        if self.random.random() > _PAUSES_UNMARKED:
            return script, hidden
        # Typed text does not mark every pause, so the phone before one has to account for its time.
        kept = np.flatnonzero(~(script.pauses & hidden & np.append(False, hidden[:-1]) & np.append(hidden[1:], False)))
        return Script(script.phones[kept], np.add.reduceat(script.durations, kept)), hidden[kept]

    def _sitting(self) -> Speech:
        return self._sittings[self.random.choice(len(self._sittings), p=self._weights)]

    def _hole(self) -> tuple[Conditions, Tensor]:
        sitting = self._sitting()
        start = int(self.random.integers(len(sitting.frames) - self._window + 1))
        speech = sitting.crop(start, start + self._window)
        hole = draw_hole(self._window, _SHORTEST_HOLE, self.random)
        before, after = self.random.integers(*_REFERENCE_FRAMES, size=2)
        first, last = start + hole.start, start + hole.stop
        reference = Speech.join([sitting.crop(first - before, first), sitting.crop(last, last + after)])
        centre = Centre.of(reference if len(reference.frames) else speech)
        conditions = describe_hole(speech, hole, reference, centre)
        frames = torch.from_numpy(centre.remove(speech.frames))
        if not self._perturb:
            return conditions, frames
        change, pitch_shift = draw_voice_change(self.random)
        return conditions.of_another_voice(change, pitch_shift), frames @ change
