"""The takes of one change on one track, best first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from retake.audio.threads import few_threads
from retake.document.delivery import UNDIRECTED, Delivery
from retake.document.document import Document
from retake.document.learnt_voice import LearntVoice
from retake.document.patch import GENERATED, Take
from retake.models.loaded import LoadedVoice
from retake.takes.background.scene import Scene, cache_at
from retake.takes.borrow import borrow
from retake.takes.context.cache import ContextCaches
from retake.takes.context.edit import EditContext
from retake.takes.context.speaker import Speaker, speaks_at
from retake.takes.deletion import deletions
from retake.takes.generate import generate_take
from retake.takes.plan import Plan, span_of
from retake.takes.ranking import best_first
from retake.takes.recorded import Recorded, recorded_take


@dataclass(frozen=True)
class TakeOptions:
    """What is asked of each change."""

    seed: int = 0
    delivery: Delivery = UNDIRECTED
    again: bool = False  # the words are to be said anew, although the recording may say them already
    recorded: Recorded | None = None  # the user has said the words, so the model need not
    alone: bool = False  # the words are wanted without the music or noise of their place


def place_of(document: Document, word: int) -> int:
    """Its middle, in the source."""
    return document.source_time((document.words[word].start + document.words[word].end) // 2)


@dataclass(frozen=True)
class TakeMaker:
    """Each method takes a `view`: one track as a document."""

    voice: LoadedVoice
    caches: ContextCaches
    learnt: Mapping[str, Sequence[LearntVoice]]  # as `by_track` gives them

    @few_threads()
    def takes(self, view: Document, plan: Plan, options: TakeOptions) -> list[Take]:
        scene = Scene.of(view, plan.start, plan.end, place_of(view, plan.voice_of))
        if options.recorded:
            return [scene.restored(recorded_take(self._context(scene, plan), options.recorded))]
        take = self._generate(scene, plan, options.seed)
        if options.alone:
            return [take]
        # A speed that the user chose stands.
        if options.delivery.speed == 1 and (stretch := scene.stretch_for_beat(take)) != 1:
            take = self._generate(scene, replace(plan, line=replace(plan.line, speed=1 / stretch)), options.seed)
        return [scene.restored(replace(take, delivery=options.delivery))]

    @few_threads()
    def deletions(self, view: Document, deleted: range, options: TakeOptions) -> list[Take]:
        scene = Scene.of(view, *span_of(view, deleted), place_of(view, deleted.start))
        joins = deletions(scene.speech, deleted, lambda plan: self._generate(scene, plan, options.seed), options.again)
        return [scene.restored(take) for take in joins if take.method == GENERATED or not options.again]

    @few_threads()
    def borrowed(self, view: Document, plan: Plan, model: np.ndarray) -> list[Take]:
        """From where the speaker says the words. `model` holds their samples as generated for the place."""
        place = place_of(view, plan.voice_of)
        scene = Scene.of(view, plan.start, plan.end, place)
        phrases = cache_at(self.caches.of(view), place, dry=True).phrases
        takes = best_first(scene.speech, plan.replaced, borrow(phrases, self._context(scene, plan), model))
        return [scene.restored(take) for take in takes]

    def learnt_for(self, view: Document, speaker: Speaker) -> LearntVoice | None:
        """The newest of theirs that suits the model."""
        known = reversed(self.learnt.get(view.recording.key, ()))
        suiting = [voice for voice in known if voice.base == self.voice.fingerprint]
        own = speaks_at(self.caches.of(view).phrases, speaker, [voice.place for voice in suiting])
        return next(compress(suiting, own), None)

    def _context(self, scene: Scene, plan: Plan) -> EditContext:
        place, speaker = place_of(scene.speech, plan.voice_of), scene.speech.words[plan.voice_of].speaker
        cache = cache_at(self.caches.of(scene.document), place)
        return EditContext(scene.speech, plan, *cache.at(place, speaker=speaker))

    def _generate(self, scene: Scene, plan: Plan, seed: int) -> Take:
        context = self._context(scene, plan)
        learnt = self.learnt_for(scene.document, context.speaker)
        voice = self.voice.with_weights(learnt.weights) if learnt else self.voice
        return generate_take(context, voice, seed)
