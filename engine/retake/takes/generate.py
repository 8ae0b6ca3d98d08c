"""Takes from a voice model: the steps of an edit, in order."""

from collections.abc import Sequence

import numpy as np

from retake.audio.signal import resample
from retake.audio.time import frames_to_samples
from retake.document.patch import GENERATED, Take
from retake.document.words import retimed
from retake.models.voice import HANDLE_FRAMES, MARGIN_FRAMES, Rendering, Voice
from retake.takes.context.edit import EditContext, request_for
from retake.takes.ranking import best_first
from retake.takes.splice import Insert, splice
from retake.vocoder.high_band import HighBand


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
    request = request_for(context, voice.rate)
    renderings = voice.say(request, seeds)  # predict durations, inpaint, vocode
    inserts = _restore(context, renderings, voice.rate, seeds[0])
    takes = [splice(document, plan.start, plan.end, insert) for insert in inserts]
    return best_first(document, plan.replaced, takes)[:kept]
