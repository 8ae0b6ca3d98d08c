"""All the takes of one edit, best first."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from retake.audio.threads import few_threads
from retake.document.delivery import UNDIRECTED, Delivery
from retake.document.document import Document
from retake.document.overlay import with_take
from retake.document.patch import GENERATED, Patch, Take
from retake.errors import RetakeError
from retake.models.voice import Voice
from retake.takes.background.scene import Scene, cache_at
from retake.takes.borrow import borrow
from retake.takes.context.cache import ContextCache
from retake.takes.context.edit import EditContext
from retake.takes.context.speaker import Speaker
from retake.takes.cues import NO_CUES, Cues
from retake.takes.deletion import deletions
from retake.takes.generate import generate_take
from retake.takes.plan import Plan, plan_speech, span_of
from retake.takes.ranking import best_first
from retake.takes.recorded import Recorded, recorded_take

LONGEST_LINE = 100  # words


@dataclass(frozen=True)
class TakeOptions:
    """What is asked of each change."""

    seed: int = 0
    delivery: Delivery = UNDIRECTED
    kept: int = 1  # takes
    from_source: bool = False  # work on the recording itself where a change covers a whole earlier edit
    again: bool = False  # the model must say the words, although the recording may say them already
    cues: Cues = NO_CUES
    recorded: Recorded | None = None  # the user has said the words, so the model need not
    alone: bool = False  # the words are wanted without the music or noise of their place


def _place_of(document: Document, word: int) -> int:
    """Its middle, in the source."""
    return document.source_time((document.words[word].start + document.words[word].end) // 2)


class TakeMaker:
    """Makes takes for one recording."""

    def __init__(self, cache: ContextCache, voice_for: Callable[[Speaker], Voice]) -> None:
        self._cache = cache
        self._voice_for = voice_for

    @few_threads()
    def takes(
        self, document: Document, replaced: range, new: Sequence[str], pauses: Collection[int], options: TakeOptions
    ) -> list[Take]:
        if len(new) > LONGEST_LINE:
            raise RetakeError(f"{len(new)} new words in one place are too many: add up to {LONGEST_LINE} at a time.")
        if not document.words:
            raise RetakeError("No speech is left to continue from: undo the deletion first.")
        if not new:
            return self._deletions(document, replaced, options)
        plan = plan_speech(document, replaced, new, pauses, options.delivery, options.cues)
        scene = Scene.of(document, plan.start, plan.end, _place_of(document, plan.voice_of))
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
    def borrowed(self, document: Document, index: int) -> list[Patch]:
        """More takes for a generated edit, from where the speaker says its words."""
        edit, place, bare = document.edits[index], document.place_of(index), document.with_edit(index, None)
        if not place or not bare.words or edit.patch.methods != (GENERATED,):
            return []
        replaced, words = range(place.start, place.start + len(edit.replaced)), document.words[place.start : place.stop]
        pauses, cues = document.typed.pauses_among(place), Cues(tuple(word.phones for word in words))
        plan = plan_speech(bare, replaced, [word.text for word in words], pauses, cues=cues)
        scene = Scene.of(bare, plan.start, plan.end, _place_of(bare, plan.voice_of))
        model = document.read(words[0].start, words[-1].end)
        phrases = cache_at(self._cache, _place_of(bare, plan.voice_of)).phrases
        takes = best_first(scene.speech, replaced, borrow(phrases, self._context(scene, plan), model))
        offers = (with_take(bare, replaced, scene.restored(take)).edits for take in takes)
        return [edits[index].patch for edits in offers if len(edits) == len(document.edits)]

    def _deletions(self, document: Document, deleted: range, options: TakeOptions) -> list[Take]:
        scene = Scene.of(document, *span_of(document, deleted), _place_of(document, deleted.start))
        joins = deletions(scene.speech, deleted, lambda plan: self._generate(scene, plan, options.seed), options.again)
        joins = [take for take in joins if take.method == GENERATED] if options.again else joins[: options.kept]
        return [scene.restored(take) for take in joins]

    def _context(self, scene: Scene, plan: Plan) -> EditContext:
        place, speaker = _place_of(scene.speech, plan.voice_of), scene.speech.words[plan.voice_of].speaker
        return EditContext(scene.speech, plan, *cache_at(self._cache, place).at(place, speaker=speaker))

    def _generate(self, scene: Scene, plan: Plan, seed: int) -> Take:
        context = self._context(scene, plan)
        return generate_take(context, self._voice_for(context.speaker), seed)
