"""Takes from a voice model: the steps of an edit, in order."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from retake.audio.signal import channel_weights, resample
from retake.audio.time import FRAME_RATE, frames_to_samples, to_frames
from retake.document.document import Document
from retake.document.patch import GENERATED, Take
from retake.document.words import retimed, words_touching
from retake.models.voice import HANDLE_FRAMES, MARGIN_FRAMES, Passage, Rendering, Request, Voice
from retake.takes.context.room import Room
from retake.takes.context.speaker import Speaker
from retake.takes.plan import Plan
from retake.takes.ranking import best_first
from retake.takes.splice import Insert, bias_around, splice
from retake.vocoder.high_band import HighBand

_CONTEXT_FRAMES = 300
_FEWEST_HEARD = 40  # frames; with fewer, the model had better analyse the context itself


@dataclass(frozen=True)
class EditContext:
    """What is known about the place of an edit."""

    document: Document
    plan: Plan
    speaker: Speaker
    room: Room | None

    @cached_property
    def placement(self) -> np.ndarray:
        word = self.document.words[self.plan.voice_of]
        return channel_weights(self.document.read(word.start, word.end))


def _heard(context: EditContext, start: int, stop: int, backwards: bool) -> np.ndarray | None:
    """The speaker's frames for the end of this span that adjoins the edit, as far as it is the source's."""
    document = context.document
    pieces = list(document.pieces(start, stop))
    if not pieces or (piece := pieces[-1 if backwards else 0])[0] is not document.recording:
        return None
    _, first, last = piece
    steps = np.arange(to_frames(last - first, document.rate)) * document.rate / FRAME_RATE
    places = last - frames_to_samples(1, document.rate) - steps if backwards else first + steps
    frames = context.speaker.frames_at(places, document.rate)
    return frames[:: -1 if backwards else 1] if len(frames) >= _FEWEST_HEARD else None


def _passage(context: EditContext, edge: int, backwards: bool, voice_rate: int) -> Passage:
    """The context on one side of `edge`, with room tone where the file has none to give."""
    document, rate = context.document, context.document.rate
    available = edge if backwards else document.length - edge
    frames = min(max(to_frames(available, rate), HANDLE_FRAMES), _CONTEXT_FRAMES)
    length = frames_to_samples(frames, rate)
    start = edge - length if backwards else edge
    samples = document.read(start, start + length) - bias_around(document, edge)
    if missing := length - len(samples):
        filler = np.zeros((missing, samples.shape[1]))
        if context.room:
            filler = context.room.tone(missing, np.random.default_rng(0))
        samples = np.concatenate([filler, samples] if backwards else [samples, filler])
    mono = resample(samples @ context.placement, rate, voice_rate)
    mono = np.pad(mono, (0, 2))[: frames_to_samples(frames, voice_rate)]
    words = words_touching(document.words, start, start + length)
    heard = _heard(context, start, start + length, backwards)
    return Passage(mono, [retimed(word, start, rate, voice_rate) for word in words], heard)


def _request(context: EditContext, voice_rate: int) -> Request:
    plan, room = context.plan, context.room
    with ThreadPoolExecutor(1) as thread:
        later = thread.submit(_passage, context, plan.end, False, voice_rate)
        before, after = _passage(context, plan.start, True, voice_rate), later.result()
    noise = room.power_along(context.placement) if room else None
    return Request(before, after, plan.line, context.speaker.reference, noise)


def _restore(context: EditContext, renderings: Sequence[Rendering], voice_rate: int, seed: int) -> list[Insert]:
    """At the recording's rate and on its channels, with the high band and the room's tone."""
    rate, placement, room = context.document.rate, context.placement, context.room
    monos = [resample(rendering.samples, voice_rate, rate) for rendering in renderings]
    # The takes are of one length, and only one is ever heard at a time, so they share the room's noise.
    random = np.random.default_rng(seed)
    tone = room.tone(len(monos[0]), random) if room else np.zeros((len(monos[0]), len(placement)))
    if rate > voice_rate:
        high_band = HighBand([phrase.high_band for phrase in context.speaker.phrases], rate)
        monos = high_band.extend(monos, [each.frames for each in renderings], tone @ placement, random, voice_rate)
    handle, margin = frames_to_samples(HANDLE_FRAMES, rate), frames_to_samples(MARGIN_FRAMES, rate)
    lines = [[retimed(word, 0, voice_rate, rate) for word in rendering.words] for rendering in renderings]
    return [
        Insert(mono[:, None] * placement + tone, handle, margin, words, GENERATED)
        for mono, words in zip(monos, lines, strict=True)
    ]


def generate(context: EditContext, voice: Voice, seeds: Sequence[int], kept: int) -> list[Take]:
    """The best `kept` of a take for each seed, best first."""
    document, plan = context.document, context.plan
    request = _request(context, voice.rate)
    renderings = voice.say(request, seeds)  # predict durations, inpaint, vocode
    inserts = _restore(context, renderings, voice.rate, seeds[0])
    takes = [splice(document, plan.start, plan.end, insert) for insert in inserts]
    return best_first(document, plan.replaced, takes)[:kept]
