"""Takes from a voice model, brought to the recording's rate, room and channels."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from retake.audio.signal import channel_weights, resample
from retake.audio.time import FRAME_RATE, frames_to_samples, to_frames
from retake.document.document import Document
from retake.document.patch import Take
from retake.document.words import retimed, words_touching
from retake.models.voice import HANDLE_FRAMES, MARGIN_FRAMES, Passage, Request, Voice
from retake.takes.context.room import Room
from retake.takes.context.speaker import Speaker
from retake.takes.plan import Plan
from retake.takes.splice import Insert, bias_around, splice
from retake.vocoder.high_band import Treble

_CONTEXT_FRAMES = 300
_FEWEST_HEARD = 40  # frames; with fewer, the model had better analyse the context itself


@dataclass(frozen=True)
class Setting:
    """What is known about the place of an edit."""

    document: Document
    plan: Plan
    speaker: Speaker
    room: Room | None

    @cached_property
    def placement(self) -> np.ndarray:
        word = self.document.words[self.plan.voice_of]
        return channel_weights(self.document.read(word.start, word.end))


def _heard(setting: Setting, start: int, stop: int, backwards: bool) -> np.ndarray | None:
    """The speaker's frames for the end of this span that adjoins the edit, as far as it is the source's."""
    document = setting.document
    pieces = list(document.pieces(start, stop))
    if not pieces or (piece := pieces[-1 if backwards else 0])[0] is not document.recording:
        return None
    _, first, last = piece
    steps = np.arange(to_frames(last - first, document.rate)) * document.rate / FRAME_RATE
    places = last - frames_to_samples(1, document.rate) - steps if backwards else first + steps
    frames = setting.speaker.frames_at(places, document.rate)
    return frames[:: -1 if backwards else 1] if len(frames) >= _FEWEST_HEARD else None


def _passage(setting: Setting, edge: int, backwards: bool, voice_rate: int) -> Passage:
    """The context on one side of `edge`, with room tone where the file has none to give."""
    document, rate = setting.document, setting.document.rate
    available = edge if backwards else document.length - edge
    frames = min(max(to_frames(available, rate), HANDLE_FRAMES), _CONTEXT_FRAMES)
    length = frames_to_samples(frames, rate)
    start = edge - length if backwards else edge
    samples = document.read(start, start + length) - bias_around(document, edge)
    if missing := length - len(samples):
        filler = np.zeros((missing, samples.shape[1]))
        if setting.room:
            filler = setting.room.tone(missing, np.random.default_rng(0))
        samples = np.concatenate([filler, samples] if backwards else [samples, filler])
    mono = resample(samples @ setting.placement, rate, voice_rate)
    mono = np.pad(mono, (0, 2))[: frames_to_samples(frames, voice_rate)]
    words = words_touching(document.words, start, start + length)
    heard = _heard(setting, start, start + length, backwards)
    return Passage(mono, [retimed(word, start, rate, voice_rate) for word in words], heard)


def generate(setting: Setting, voice: Voice, seeds: Sequence[int]) -> list[Take]:
    document, plan, speaker, room = setting.document, setting.plan, setting.speaker, setting.room
    rate, placement = document.rate, setting.placement
    with ThreadPoolExecutor(1) as thread:
        later = thread.submit(_passage, setting, plan.end, False, voice.rate)
        before, after = _passage(setting, plan.start, True, voice.rate), later.result()
    request = Request(before, after, plan.line, speaker.reference, room.power_along(placement) if room else None)
    renderings = voice.say(request, seeds)
    monos = [resample(rendering.samples, voice.rate, rate) for rendering in renderings]
    # The takes are of one length, and only one is ever heard at a time, so they share the room's noise.
    random = np.random.default_rng(seeds[0])
    tone = room.tone(len(monos[0]), random) if room else np.zeros((len(monos[0]), len(placement)))
    if rate > voice.rate:
        treble = Treble([phrase.treble for phrase in speaker.phrases], rate)
        monos = treble.extend(monos, [each.frames for each in renderings], tone @ placement, random, voice.rate)
    handle, margin = frames_to_samples(HANDLE_FRAMES, rate), frames_to_samples(MARGIN_FRAMES, rate)
    takes = []
    for mono, rendering in zip(monos, renderings, strict=True):
        words = [retimed(word, 0, voice.rate, rate) for word in rendering.words]
        insert = Insert(mono[:, None] * placement + tone, handle, margin, words, "generated")
        takes.append(splice(document, plan.start, plan.end, insert))
    return takes
