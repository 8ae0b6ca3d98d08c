"""The open project, and the background work on it. It has no widgets."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

import retake
from retake.edit.document import Document
from retake.edit.pictures import source_outline
from retake.edit.project import LearntVoice, Project, save_project
from retake.edit.revision import Revision
from retake.progress import Progress
from retake_app.history import History
from retake_app.worker import Task, Worker

if TYPE_CHECKING:
    from retake.edit.speakers import Speaker

LEARNING_SECONDS = 60.0


class Session(QObject):
    opened = Signal()
    changed = Signal()  # the document is another
    rendered = Signal()
    noted = Signal(str)

    def __init__(
        self,
        load_editor: Callable[[], "retake.Editor"] = lambda: retake.Editor(),
        learning_seconds: float = LEARNING_SECONDS,
    ) -> None:
        super().__init__()
        self.worker, self.learner = Worker(), Worker()
        self.history: History | None = None
        self.voices: tuple[LearntVoice, ...] = ()
        self.path: Path | None = None
        self._editor = functools.cache(load_editor)  # first called on the worker, since it imports torch
        self._learning_seconds = learning_seconds
        self._kept_document: Document | None = None
        self._kept_voices: tuple[LearntVoice, ...] = ()
        self._seed = 0

    @property
    def document(self) -> Document:
        assert self.history is not None
        return self.history.step.revision.document

    @property
    def busy(self) -> bool:
        return bool(self.worker.title)

    @property
    def unsaved(self) -> bool:
        """Whether closing would lose something that is in neither a project nor an export."""
        return bool(self.history) and (self.document is not self._kept_document or self.voices != self._kept_voices)

    def open(self, load: Callable[[Progress], Project], path: Path | None, failed: Callable[[str], None]) -> None:
        def work(progress: Progress) -> Project:
            project = load(progress)
            source_outline(project.document.recording)
            return project

        def done(project: Project) -> None:
            self.learner.cancel()
            self.history, self.voices, self.path = History(Revision(project.document)), project.voices, path
            self._kept_document, self._kept_voices, self._seed = project.document, project.voices, 0
            self.opened.emit()
            self.changed.emit()
            self.worker.start(Task("", lambda _: self._warm_up(project), self._note_foreign_voices))

        self.worker.start(Task("Opening", work, done, failed))

    def retype(self, text: str, again: range | None = None) -> None:
        document, voices, history = self.document, self.voices, self.history
        if again is not None:
            self._seed += 1
        seed = self._seed

        def done(takes: list[Revision]) -> None:
            assert history is not None
            history.add(takes)
            self.changed.emit()
            self.rendered.emit()

        self.worker.start(
            Task(
                "Rendering",
                lambda progress: self._editor().offer(document, text, seed, voices, progress, again),
                done,
            )
        )

    def travel(self, steps: int) -> None:
        """Undo for -1, redo for 1."""
        if self.history and self.history.can_move(steps) and not self.busy:
            self.history.move(steps)
            self.changed.emit()

    def choose_take(self, index: int) -> None:
        if self.history and not self.busy:
            self.history.choose(index)
            self.changed.emit()
            self.rendered.emit()

    def learn_voice(self, sample: int) -> None:
        """Learn whoever speaks at this sample of the output. Editing goes on meanwhile."""
        document = self.document

        def keep(voice: LearntVoice) -> None:
            self.voices = (*(other for other in self.voices if other.place != voice.place), voice)
            self.noted.emit("Voice learnt. New takes for this speaker will use it.")

        def learn(speaker: "Speaker") -> None:
            editor, seconds = self._editor(), self._learning_seconds
            self.learner.start(Task("Learning the voice", lambda watch: editor.learn(speaker, seconds, 0, watch), keep))

        place = document.source_time(sample)
        self.worker.start(Task("Listening", lambda _: self._editor().hear_speaker(document, place), learn))

    def export(self, path: Path) -> None:
        document = self.document

        def done(_result: None) -> None:
            self._kept_document = document
            self.noted.emit(f"Exported {path}")

        self.worker.start(Task("Exporting", lambda progress: document.export(path, progress), done))

    def save(self, path: Path) -> None:
        save_project(Project(self.document, self.voices), path)
        self.path, self._kept_document, self._kept_voices = path, self.document, self.voices
        self.noted.emit(f"Saved {path}")

    def close(self) -> None:
        self.learner.close()
        self.worker.close()

    def _warm_up(self, project: Project) -> bool:
        """Returns whether the project's learnt voices suit the model."""
        editor = self._editor()
        editor.warm_up(project.document, 0)
        return all(map(editor.suits, project.voices))

    def _note_foreign_voices(self, all_suit: bool) -> None:
        if not all_suit:
            self.noted.emit("This project's voice was learnt on another model: choose Learn this voice again.")
