"""E1 as a `Voice`: predict durations, inpaint frames, vocode."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import torch

from retake.align.words import Word
from retake.audio.time import SPEECH_RATE
from retake.errors import RetakeError
from retake.models.e1.conditions import Centre, describe_hole
from retake.models.e1.durations import habits_of
from retake.models.e1.network import Network
from retake.models.e1.prosody import accent_of, intoned, timed_for_delivery
from retake.models.e1.text import FRAMES_PER_TOKEN
from retake.models.sampling import Sampling
from retake.models.voice import DRAWN, HANDLE_FRAMES, MARGIN_FRAMES, Line, Passage, Rendering, Request
from retake.vocoder import world
from retake.vocoder.intonation import Intonation
from retake.vocoder.reference import Reference
from retake.vocoder.script import PAUSE, Script, Speech
from retake.vocoder.synthesis import Vocoder

_CONTEXT_FRAMES = 130
_HEARD_SAMPLES = (_CONTEXT_FRAMES + 4) * world.HOP  # the outermost frames are spoilt by the edge
_CONTEXT_PHONES = 35


def _script_of(side: Passage) -> Script:
    return Script.of_words(side.words, 0, len(side.samples) // world.HOP, SPEECH_RATE)


def _context(side: Passage, backwards: bool) -> tuple[Speech, list[Reference]]:
    """The speech next to the edit, and whatever of it the speaker's reference may lack."""
    if side.frames is not None:
        start = len(side.samples) - len(side.frames) * world.HOP if backwards else 0
        return Speech(Script.of_words(side.words, start, len(side.frames), SPEECH_RATE), side.frames), []
    start = max(len(side.samples) - _HEARD_SAMPLES, 0) if backwards else 0
    heard = Reference.hear(side.samples[start : start + _HEARD_SAMPLES], side.words, start)
    return heard.speech, [heard]


@dataclass(frozen=True)
class E1Voice:
    network: Network
    steps: int | None = None
    temperature: float = 0.2
    """Less noise than in training trades frame-to-frame jitter for a dullness that the vocoder undoes."""

    rate: ClassVar[int] = SPEECH_RATE

    @property
    def _device(self) -> torch.device:
        return next(self.network.parameters()).device

    def say(self, request: Request, seeds: Sequence[int]) -> list[Rendering]:
        line, (earlier, later) = request.line, map(_script_of, (request.before, request.after))
        before, new_before = _context(request.before, backwards=True)
        after, new_after = _context(request.after, backwards=False)
        # In this order, no piece of excitation runs on across the edit.
        pool = Reference.join([*new_after, request.reference, *new_before])
        reference = request.reference.speech if len(request.reference.excitation) else pool.speech
        script = self.time_line(earlier, line, later, reference.script)
        takes = self.inpaint(before, script, after, reference, seeds, line.held)
        intonation = Intonation(reference, DRAWN)
        takes = [intoned(take, line, script, intonation, seed) for take, seed in zip(takes, seeds, strict=True)]
        words = line.timed(script.durations * world.HOP, HANDLE_FRAMES * world.HOP)
        said = self._vocode(request, takes, words, pool, Centre.of(reference).mean)
        if not (words and line.emphasis):
            return said
        accent = accent_of(line, script, takes[0])
        return [replace(each, samples=intonation.stressed(each.samples, takes[0], accent)) for each in said]

    def _vocode(
        self, request: Request, takes: Sequence[Speech], words: tuple[Word, ...], pool: Reference, mean: np.ndarray
    ) -> list[Rendering]:
        """The decoder costs as much as the rest of the vocoder, so it corrects only the chosen take."""
        vocoder, decoder = Vocoder(pool, mean, request.noise), self.network.decoder
        vocode = vocoder.vocode_words if words else vocoder.vocode_join
        with ThreadPoolExecutor(2) as threads:
            vocoded = list(threads.map(lambda take: vocode(take, DRAWN), takes))
        drafts = [Rendering(sound.voice, take.frames, words) for sound, take in zip(vocoded, takes, strict=True)]
        chosen = [request.choose(drafts)] if request.choose else range(len(drafts))
        voices, frames = [drafts[at].samples for at in chosen], [drafts[at].frames for at in chosen]
        voices = decoder.correct(voices, frames, mean) if decoder else voices
        return [replace(drafts[at], samples=own + vocoded[at].low_band) for at, own in zip(chosen, voices, strict=True)]

    def read_aloud(self, line: Line, seed: int) -> np.ndarray:
        raise RetakeError("This model has no voice of its own: give it a clip to imitate with --voice.")

    @torch.inference_mode()
    def time_line(self, before: Script, line: Line, after: Script, reference: Script) -> Script:
        if not len(phones := line.encoded):
            return Script(phones, np.zeros(0, np.int64))
        # The outermost phones are cut by the edge of the context, so their durations mislead.
        before = before.select(slice(max(len(before) - _CONTEXT_PHONES, min(len(before) - 1, 1)), None))
        after = after.select(slice(0, min(_CONTEXT_PHONES, max(len(after) - 1, 1))))
        durations = np.concatenate([before.durations, np.zeros(len(phones)), after.durations]).astype(np.float32)
        whole = np.concatenate([before.phones, phones, after.phones])
        # The second row is told nothing of the speaker's pace.
        hidden, habits = durations == 0, habits_of(reference)
        rows = (whole, whole), (durations, durations), (hidden, np.ones_like(hidden)), (habits, 0 * habits)
        predicted = self.network.durations(*(torch.from_numpy(np.stack(row)).to(self._device) for row in rows))
        return timed_for_delivery(line, *predicted.float().cpu().numpy()[:, hidden])

    @torch.inference_mode()
    def inpaint(
        self,
        before: Speech,
        script: Script,
        after: Speech,
        reference: Speech,
        seeds: Sequence[int],
        held: tuple[int, int] = (0, 0),
    ) -> list[Speech]:
        """For each seed, the frames of `script` with a handle on each side. `held` is as in a `Line`."""
        before = before.crop(len(before.frames) - _CONTEXT_FRAMES, len(before.frames))
        after = after.crop(0, _CONTEXT_FRAMES)
        unknown = np.zeros((script.frames + sum(held), world.WIDTH), np.float32)
        whole = Script.join([before.script.drawn_out(-1, held[0]), script, after.script.drawn_out(0, held[1])])
        speech = Speech(whole, np.concatenate([before.frames, unknown, after.frames]))
        first, last = len(before.frames), len(before.frames) + len(unknown)
        spare = -len(speech.frames) % FRAMES_PER_TOKEN
        padding = Speech(Script(PAUSE, np.array([FRAMES_PER_TOKEN])), speech.frames[[-1] * FRAMES_PER_TOKEN])
        speech = Speech.join([speech, padding.crop(0, spare)])
        centre = Centre.of(reference)
        hole = slice(first - MARGIN_FRAMES, last + MARGIN_FRAMES)
        conditions = describe_hole(speech, hole, reference, centre).to(self._device)
        sampling = Sampling.seeded(seeds, self.temperature, self.steps)
        centred = self.network.speech.inpaint(conditions, sampling).float().cpu().numpy()
        takes = centre.restore(centred)
        return [Speech(speech.script, frames).crop(first - HANDLE_FRAMES, last + HANDLE_FRAMES) for frames in takes]
