"""E1 as a `Voice`: predict durations, inpaint frames, vocode."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import torch

from retake.audio.time import SPEECH_RATE
from retake.errors import RetakeError
from retake.models.codecs import world
from retake.models.e1.analysis import analyse_all, frames_over, reference_of, script_of
from retake.models.e1.conditions import Centre, describe_hole
from retake.models.e1.durations import habits_of
from retake.models.e1.network import Network
from retake.models.e1.prosody import accent_of, intoned, timed_for_delivery
from retake.models.e1.text import FRAMES_PER_TOKEN
from retake.models.e1.vocoder.intonation import Intonation
from retake.models.e1.vocoder.low_band import speakers_share
from retake.models.e1.vocoder.reference import Reference
from retake.models.e1.vocoder.synthesis import pieces_for, synthesise
from retake.models.room_tone import steady_power
from retake.models.sampling import Sampling
from retake.models.script import PAUSE, Script, Speech, encode_line, timed_words
from retake.models.voice import DRAWN, HANDLE_FRAMES, MARGIN_FRAMES, Line, Passage, Phrase, Rendering, Request
from retake.progress import Progress


@dataclass(frozen=True)
class Inpainting:
    context_frames: int = 130  # that the DiT sees on each side
    context_phones: int = 35  # that the duration model sees on each side
    fewest_known: int = 40  # frames of a side that the phrases must have; with fewer, it is analysed anew
    temperature: float = 0.2  # less noise than in training trades jitter for a dullness that the vocoder undoes
    pitch_temperature: float = 0.65  # at 1 the pitch ranges as widely as the speaker's, but sounds less like them
    refine: bool = True  # whether the envelope decoder gives the frames the speaker's detail
    decode: bool = True  # whether the decoder to mel, if the model has one, corrects the harmonics


INPAINTING = Inpainting()
_SPOILT_FRAMES = 4  # by the edge of what is analysed


def _script_of(side: Passage) -> Script:
    return Script.of_words(side.words, 0, len(side.samples) // world.HOP, SPEECH_RATE)


def _context(side: Passage, phrases: Sequence[Phrase], backwards: bool) -> tuple[Speech, list[Reference]]:
    """The speech next to the edit, and whatever of it the speaker's phrases may lack."""
    if len(frames := frames_over(phrases, side.unedited, backwards)) >= INPAINTING.fewest_known:
        start = len(side.samples) - len(frames) * world.HOP if backwards else 0
        return Speech(Script.of_words(side.words, start, len(frames), SPEECH_RATE), frames), []
    length = (INPAINTING.context_frames + _SPOILT_FRAMES) * world.HOP
    start = max(len(side.samples) - length, 0) if backwards else 0
    heard = Reference.hear(side.samples[start : start + length], side.words, start)
    return heard.speech, [heard]


@dataclass(frozen=True)
class E1Voice:
    network: Network
    steps: int | None = None

    rate: ClassVar[int] = SPEECH_RATE

    @property
    def _device(self) -> torch.device:
        return next(self.network.parameters()).device

    def listen(self, phrases: Sequence[Phrase], progress: Progress) -> None:
        analyse_all(phrases, progress)

    def say(self, request: Request, seed: int) -> Rendering:
        line, (earlier, later) = request.line, map(_script_of, (request.before, request.after))
        heard = reference_of(request.phrases)
        before, new_before = _context(request.before, request.phrases, backwards=True)
        after, new_after = _context(request.after, request.phrases, backwards=False)
        # In this order, no piece of excitation runs on across the edit.
        pool = Reference.join([*new_after, heard, *new_before])
        reference = heard.speech if request.phrases else pool.speech
        script = self.time_line(earlier, line, later, script_of(tuple(request.all_phrases)))
        intonation = Intonation(reference, DRAWN)
        take = intoned(self.inpaint(before, script, after, reference, seed, line.held), line, script, intonation)
        sound = self._vocode(take, pool, Centre.of(reference), request.room)
        if line.words and line.emphasis:
            sound = intonation.stressed(sound, take, accent_of(line, script, len(take.frames)))
        return Rendering(sound, timed_words(line, script.durations * world.HOP, HANDLE_FRAMES * world.HOP))

    @torch.inference_mode()
    def _vocode(self, take: Speech, pool: Reference, centre: Centre, room: np.ndarray | None) -> np.ndarray:
        pieces, frames, network = pieces_for(take, pool), take.frames, self.network
        if INPAINTING.refine:
            frames = network.envelopes.refine(take, DRAWN, pieces.frames, pool.speech, centre)
        voice = synthesise(frames, pieces.excitation, 0 if room is None else steady_power(room, world.FFT_SIZE))
        if network.decoder and INPAINTING.decode:
            sounds, shown = (torch.from_numpy(each).float()[None] for each in (voice, frames))
            voice = network.decoder.correct(sounds, shown, centre.mean[None])[0].numpy()
        share = 1.0 if room is None else speakers_share(pool.low_band, pool.speech.script)
        return (voice + share * pieces.low_band).astype(np.float64)

    def read_aloud(self, line: Line, seed: int) -> np.ndarray:
        raise RetakeError("This model has no voice of its own: give it a clip to imitate with --voice.")

    @torch.inference_mode()
    def time_line(self, before: Script, line: Line, after: Script, reference: Script) -> Script:
        if not len(phones := encode_line(line)):
            return Script(phones, np.zeros(0, np.int64))
        # The outermost phones are cut by the edge of the context, so their durations mislead.
        before = before.select(slice(max(len(before) - INPAINTING.context_phones, min(len(before) - 1, 1)), None))
        after = after.select(slice(0, min(INPAINTING.context_phones, max(len(after) - 1, 1))))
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
        seed: int,
        held: tuple[int, int] = (0, 0),
    ) -> Speech:
        """The frames of `script` with a handle on each side. `held` is as in a `Line`."""
        before = before.crop(len(before.frames) - INPAINTING.context_frames, len(before.frames))
        after = after.crop(0, INPAINTING.context_frames)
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
        temperatures = torch.full((world.WIDTH,), INPAINTING.temperature)
        if len(script):  # a join has no tune of its own
            temperatures[world.PITCH] = INPAINTING.pitch_temperature
        sampling = Sampling.seeded(seed, temperatures, self.steps)
        centred = self.network.speech.inpaint(conditions, sampling).float().cpu().numpy()
        return Speech(speech.script, centre.restore(centred[0])).crop(first - HANDLE_FRAMES, last + HANDLE_FRAMES)
