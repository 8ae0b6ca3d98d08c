"""E1 as a `Voice`: predict durations, inpaint frames, vocode."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch

from retake.align.words import Word, word_between
from retake.errors import RetakeError
from retake.models import vocoder, world
from retake.models.conditions import Centre, describe_hole
from retake.models.e1.dit import Sampling
from retake.models.e1.network import Network
from retake.models.e1.text import FRAMES_PER_TOKEN
from retake.models.reference import Reference
from retake.models.script import PAUSE, Script, Speech, encode_word
from retake.models.voice import HANDLE_FRAMES, MARGIN_FRAMES, Line, Rendering, Request

_CONTEXT_FRAMES = 130
_CONTEXT_PHONES = 35
_SHORTEST_PHONE = 3  # frames; the aligner that timed the training speech gives no fewer


def _phones_of(line: Line) -> np.ndarray:
    parts = [PAUSE[:0]]
    for index in range(len(line.words) + 1):
        parts += [PAUSE] if index in line.pauses else []
        parts += [encode_word(line.phones[index])] if index < len(line.words) else []
    return np.concatenate(parts)


def _time_words(line: Line, script: Script) -> tuple[Word, ...]:
    starts = ((HANDLE_FRAMES + script.starts) * world.HOP)[~script.pauses].tolist()
    lengths = (script.durations * world.HOP)[~script.pauses].tolist()
    words, at = [], 0
    for text, phones in zip(line.words, line.phones, strict=True):
        last = at + len(phones) - 1
        words.append(word_between(text, phones, [*starts[at : last + 1], starts[last] + lengths[last]]))
        at = last + 1
    return tuple(words)


@dataclass(frozen=True)
class E1Voice:
    network: Network
    steps: int | None = None
    temperature: float = 0.55
    """Less noise than in training trades frame-to-frame jitter for a dullness that sharpening undoes."""

    def __post_init__(self) -> None:
        if self.steps is not None and self.steps < 1:
            raise RetakeError(f"Cannot sample in {self.steps} steps: ask for one or more.")
        if self.steps is not None and not self.network.has_teachers:
            raise RetakeError("This model has no teachers.safetensors to sample in steps: leave out --steps.")

    @property
    def _device(self) -> torch.device:
        return next(self.network.parameters()).device

    def say(self, request: Request, seeds: Sequence[int]) -> list[Rendering]:
        # Analysed apart, so that no window sees the old word.
        before, after = (Reference.hear(side.samples, side.words) for side in (request.before, request.after))
        script = self.time_line(before.speech.script, _phones_of(request.line), after.speech.script, request.line.speed)
        # In this order, no piece of excitation runs on across the edit.
        pool = Reference.join([after, request.reference, before])
        reference = request.reference.speech if len(request.reference.excitation) else pool.speech
        hole = slice(HANDLE_FRAMES - MARGIN_FRAMES, MARGIN_FRAMES - HANDLE_FRAMES)
        mean, words = Centre.of(reference).mean, _time_words(request.line, script)
        return [
            Rendering(vocoder.vocode(take, hole, pool, mean, request.noise), take.frames, words)
            for take in self.inpaint(before.speech, script, after.speech, reference, seeds)
        ]

    @torch.inference_mode()
    def time_line(self, before: Script, phones: np.ndarray, after: Script, speed: float = 1.0) -> Script:
        if not len(phones):
            return Script(phones, np.zeros(0, np.int64))
        # The outermost phones are cut by the edge of the context, so their durations mislead.
        before = before.select(slice(max(len(before) - _CONTEXT_PHONES, min(len(before) - 1, 1)), None))
        after = after.select(slice(0, min(_CONTEXT_PHONES, max(len(after) - 1, 1))))
        durations = np.concatenate([before.durations, np.zeros(len(phones)), after.durations]).astype(np.float32)
        inputs = (np.concatenate([before.phones, phones, after.phones]), durations, durations == 0)
        predicted = self.network.durations(*(torch.from_numpy(x)[None].to(self._device) for x in inputs))
        frames = predicted[0].cpu().numpy()[durations == 0].clip(_SHORTEST_PHONE, 60).astype(np.float64) / speed
        # Rounding the running total keeps the sum that the model was trained to get right.
        return Script(phones, np.diff(np.floor(np.cumsum(frames) + 0.5), prepend=0).astype(np.int64))

    @torch.inference_mode()
    def inpaint(
        self, before: Speech, script: Script, after: Speech, reference: Speech, seeds: Sequence[int]
    ) -> list[Speech]:
        """For each seed, the frames of `script` with a handle on each side."""
        before = before.crop(len(before.frames) - _CONTEXT_FRAMES, len(before.frames))
        after = after.crop(0, _CONTEXT_FRAMES)
        speech = Speech.join([before, Speech(script, np.zeros((script.frames, world.WIDTH), np.float32)), after])
        first, last = len(before.frames), len(before.frames) + script.frames
        spare = -len(speech.frames) % FRAMES_PER_TOKEN
        padding = Speech(Script(PAUSE, np.array([FRAMES_PER_TOKEN])), speech.frames[[-1] * FRAMES_PER_TOKEN])
        speech = Speech.join([speech, padding.crop(0, spare)])
        centre = Centre.of(reference)
        hole = slice(first - MARGIN_FRAMES, last + MARGIN_FRAMES)
        conditions = describe_hole(speech, hole, reference, centre).to(self._device)
        sampling = Sampling([torch.Generator().manual_seed(seed) for seed in seeds], self.temperature, self.steps)
        centred = self.network.speech.inpaint(conditions, sampling).cpu().numpy()
        takes = centre.restore(centred)
        for frames in takes:
            frames[hole] = vocoder.sharpen(frames[hole], centre.mean)
        return [Speech(speech.script, frames).crop(first - HANDLE_FRAMES, last + HANDLE_FRAMES) for frames in takes]
