"""What the window and the command line ask of a voice model, which is loaded once."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress
from os import PathLike
from pathlib import Path

import numpy as np

from retake.audio.threads import few_threads
from retake.document.choosing import keep_earlier_takes, words_to_retake
from retake.document.delivery import CONTRASTS, UNDIRECTED, Delivery
from retake.document.document import Document
from retake.document.patch import GENERATED, Patch
from retake.document.tracks.view import view_at
from retake.draft.changes import trace_changes
from retake.draft.draft import Draft
from retake.errors import RetakeError
from retake.models.device import choose_device
from retake.models.folder import DEFAULT_MODEL
from retake.models.loaded import LoadedVoice
from retake.progress import Progress, unwatched
from retake.project.archive import LearntVoice
from retake.project.records import learnt_on
from retake.takes.background.scene import cache_at
from retake.takes.context.cache import ContextCache
from retake.takes.context.phrases import Phrases
from retake.takes.context.speaker import Speaker, gather_speaker, speaks_at
from retake.takes.maker import TakeMaker, TakeOptions
from retake.takes.recorded import Recorded
from retake.takes.revise import revise
from retake.takes.speak import continue_clip, lines_of
from retake.takes.tracks.making import MakerFor, borrowed
from retake.text.diff import Change
from retake.train.adapt import adapt
from retake.train.learnt_voice import apply_difference, fingerprint, keep_difference

_LEARNING_FRAMES = 18_000
_TAKES_OFFERED = 2  # of a deletion; new words have one until `other_takes` is asked
_CACHED_TRACKS = 4


class Backend:
    """Use one from one thread at a time."""

    def __init__(
        self, model: str | PathLike[str] | None = None, *, steps: int | None = None, device: str = "auto"
    ) -> None:
        """`model` is a shipped model's name or a model folder. `steps` samples its teachers instead."""
        name = DEFAULT_MODEL if model is None else model if isinstance(model, str) else Path(model)
        self._voice = LoadedVoice.load(name, choose_device(device), steps)
        self._caches: dict[str, ContextCache] = {}

    @property
    def device_note(self) -> str:
        """Why the model is not on the device that was asked for; empty if it is."""
        return self._voice.fallback

    def render(self, draft: Draft, learnt: Sequence[LearntVoice] = (), progress: Progress = unwatched) -> Document:
        """The document that says the draft."""
        maker, options = self._makers(draft.document, learnt), TakeOptions(kept=_TAKES_OFFERED, from_source=True)
        return revise(maker, draft.document, draft.text, trace_changes(draft), options, progress)

    def borrow(self, document: Document, edit: int) -> list[Patch]:
        """Apart from `render`, so that an edit can be heard before the episode has been searched."""
        return borrowed(self._makers(document, ()), document, edit)

    def other_takes(self, document: Document, edit: int, learnt: Sequence[LearntVoice] = ()) -> list[Patch]:
        """More takes for new words: delivered in other ways, and borrowed. `render` does not wait for these."""
        known, takes = document.edits[edit], []
        if known.patch.words and known.patch.method == GENERATED:
            for seed, delivery in enumerate(CONTRASTS, 1):
                edits = self.say_again(document, words_to_retake(document, edit), seed, delivery, learnt).edits
                takes += [each.patch for each in edits if known.patch in each.patches and each.patch is not known.patch]
        return [*takes, *self.borrow(document, edit)]

    def say_again(
        self,
        document: Document,
        words: range,
        seed: int,
        delivery: Delivery = UNDIRECTED,
        learnt: Sequence[LearntVoice] = (),
    ) -> Document:
        """With a new take of the same words. No words stands for the join of the deletion there."""
        delivery.check()
        return self._again(document, words, TakeOptions(seed, delivery, from_source=True, again=True), learnt)

    def use_recording(self, document: Document, words: range, recorded: Recorded) -> Document:
        """With the user's own take of these words, beside the earlier takes."""
        if not words:
            raise RetakeError("There are no words here to record: select some first.")
        return self._again(document, words, TakeOptions(from_source=True, again=True, recorded=recorded), ())

    def speak(self, text: str, clip: Document | None, seed: int = 0, adapt: float = 0) -> tuple[np.ndarray, int]:
        """Samples and their rate. With no clip, the voice is of the model's choosing."""
        lines = list(lines_of(text))
        if clip is None:
            return np.concatenate([self._voice.read_aloud(line, seed % 2**63) for line in lines]), self._voice.rate
        maker = self._maker(clip, [self.learn(self.hear_speaker(clip, clip.length), adapt, seed)] if adapt else [])
        return np.concatenate([continue_clip(maker, clip, line, seed) for line in lines]), clip.rate

    def warm_up(self, document: Document, place: int, progress: Progress = unwatched) -> None:
        """Analyse, ahead of time, the speech that an edit at this sample of the source will need."""
        view, place = view_at(document, place)
        with few_threads():
            cache_at(self._around(view), place).at(place, progress)

    def hear_speaker(self, document: Document, place: int) -> Speaker:
        view, there = view_at(document, place)
        phrases = cache_at(self._around(view), there).phrases
        return replace(gather_speaker(phrases, there, frames=_LEARNING_FRAMES), place=place)

    def learn(self, speaker: Speaker, seconds: float, seed: int = 0, progress: Progress = unwatched) -> LearntVoice:
        """Works on a copy of the model, so it may run beside edits."""
        network = self._voice.network
        return keep_difference(network, adapt(network, speaker.speech, seconds, seed, progress), speaker.place)

    def suits(self, voice: LearntVoice) -> bool:
        return voice.base == self._fingerprint

    @cached_property
    def _fingerprint(self) -> str:
        return fingerprint(self._voice.network)

    def _again(self, document: Document, words: range, options: TakeOptions, learnt: Sequence[LearntVoice]) -> Document:
        said = revise(
            self._makers(document, learnt), document, document.text, [Change(words, words)], options, unwatched
        )
        return keep_earlier_takes(document, said)

    def _makers(self, document: Document, learnt: Sequence[LearntVoice]) -> MakerFor:
        return lambda view: self._maker(view, learnt_on(view, document, learnt))

    def _maker(self, document: Document, learnt: Sequence[LearntVoice]) -> TakeMaker:
        return TakeMaker(self._around(document), lambda speaker: self._voice_for(document, speaker, learnt))

    def _around(self, document: Document) -> ContextCache:
        """One is kept for each track."""
        cache = self._caches.pop(document.recording.key, None) or ContextCache(Phrases(document.recording, ()))
        phrases = cache.phrases.with_words(document.source_words, document.gaps, document.diarised)
        self._caches[document.recording.key] = cache = cache if phrases is cache.phrases else ContextCache(phrases)
        self._caches = dict([*self._caches.items()][-_CACHED_TRACKS:])
        return cache

    def _learnt_for(self, document: Document, speaker: Speaker, learnt: Sequence[LearntVoice]) -> LearntVoice | None:
        newest_first = [voice for voice in reversed(learnt) if self.suits(voice)]
        own = speaks_at(self._around(document).phrases, speaker, [voice.place for voice in newest_first])
        return next(compress(newest_first, own), None)

    def _voice_for(self, document: Document, speaker: Speaker, learnt: Sequence[LearntVoice]) -> LoadedVoice:
        if (voice := self._learnt_for(document, speaker, learnt)) is None:
            return self._voice
        network = copy.deepcopy(self._voice.network)
        apply_difference(network, voice)
        return LoadedVoice(network, self._voice.device, self._voice.steps)
