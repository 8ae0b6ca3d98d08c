"""A take from a voice model: the steps of an edit, in order. docs/editing.md explains each."""

from dataclasses import replace
from functools import partial

import numpy as np

from retake.audio.signal import resample
from retake.audio.time import frames_to_samples
from retake.document.patch import GENERATED, Take
from retake.document.words import retimed
from retake.models.voice import HANDLE_FRAMES, MARGIN_FRAMES, Rendering, Voice
from retake.takes.context.edit import EditContext, request_for
from retake.takes.ranking import index_of_best, with_words_placed
from retake.takes.splice import Insert, splice
from retake.vocoder.high_band import HighBand

CANDIDATES = 2
_LONG_LINE = 20  # words; over so many, candidates hardly differ on the whole, so one is drawn


def generate_take(context: EditContext, voice: Voice, seed: int) -> Take:
    """`context` has the plan, and the speaker and the room that were gathered for it."""
    plan = context.plan
    count = CANDIDATES if len(plan.line.words) <= _LONG_LINE else 1
    seeds = np.random.SeedSequence(seed % 2**64).generate_state(count).tolist()
    request = request_for(context, voice.rate)
    rank = partial(index_of_best, request, voice.rate)
    said = voice.say(replace(request, choose=rank), seeds)  # time the phones, inpaint, intone, vocode
    said = [with_words_placed(rendering, voice.rate) for rendering in said]
    insert = _restore(context, said[rank(said)], voice.rate, np.random.default_rng(seeds[0]))
    return splice(context.document, plan.start, plan.end, insert)


def _restore(context: EditContext, rendering: Rendering, voice_rate: int, random: np.random.Generator) -> Insert:
    """At the recording's rate and on its channels, with the high band and the room's tone."""
    rate, placement, room = context.document.rate, context.placement, context.room
    mono = resample(rendering.samples, voice_rate, rate)
    tone = room.tone(len(mono), random) if room else np.zeros((len(mono), len(placement)))
    if rate > voice_rate:
        high_band = HighBand([phrase.high_band for phrase in context.speaker.phrases], rate)
        mono = high_band.extend(mono, rendering.frames, tone @ placement, random, voice_rate)
    handle, margin = frames_to_samples(HANDLE_FRAMES, rate), frames_to_samples(MARGIN_FRAMES, rate)
    words = [retimed(word, 0, voice_rate, rate) for word in rendering.words]
    return Insert(mono[:, None] * placement + tone, handle, margin, words, GENERATED)
