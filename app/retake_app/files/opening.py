"""Opening a recording, a project or an autosave."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from retake.audio.files.decode import AUDIO_SUFFIXES
from retake.errors import RetakeError
from retake.progress import Progress
from retake.project.archive import SUFFIX, Project, load_project
from retake.project.autosave import Leftover, load_autosave
from retake.project.locating import RecordingLost
from retake.text.transcript import TRANSCRIPT_SUFFIXES
from retake_app.dialogs.asking import ask, choose_file, file_kinds
from retake_app.files.aligning import Aligning
from retake_app.files.saving import Saving
from retake_app.preferences import Preferences
from retake_app.work.recovery import Recovery
from retake_app.work.session import Session, prepared
from retake_app.work.worker import Task, Worker
from retake_resources import DEMO_AUDIO


def is_transcript(path: Path) -> bool:
    return path.suffix.lower() in map(str.lower, TRANSCRIPT_SUFFIXES)


class Opening(QObject):
    """The open project stays until another has loaded, so a failure loses nothing."""

    noted = Signal(str)

    def __init__(
        self, window: QWidget, session: Session, preferences: Preferences, saving: Saving, recovery: Recovery
    ) -> None:
        super().__init__()
        self._window, self._session, self._preferences = window, session, preferences
        self._saving, self._recovery, self.worker = saving, recovery, Worker()
        self._aligning = Aligning(window, preferences, self.worker)
        self._aligning.aligned.connect(self._show_aligned)

    def choose(self) -> None:
        folder = next((path.parent for path in self._preferences.recent), Path.home())
        kinds = file_kinds("Recordings and projects", (*AUDIO_SUFFIXES, SUFFIX))
        choose_file(self._window, "Open", folder, kinds, self.open)

    def open_dropped(self, paths: Sequence[Path]) -> None:
        if others := [path for path in paths if not is_transcript(path)]:
            self.open(others[0], next(filter(is_transcript, paths), None))
        else:
            ask(self._window, f"{paths[0].name} is a transcript: drop it together with its recording.")

    def open(self, path: Path, transcript: Path | None = None) -> None:
        def afresh() -> None:
            if path.suffix.lower() == SUFFIX:
                self._load(partial(load_project, path), path, lambda project: self._show(project, path, path))
            else:
                self._aligning.begin(path, transcript)

        def offer_leftover() -> None:
            own = (
                each
                for each in self._recovery.leftovers()
                if (each.project or each.recording).resolve() == path.resolve()
            )
            if (leftover := next(own, None)) is None:
                return afresh()
            message = f"There is unsaved work on {path.name}, from {leftover.time:%d %B, %H:%M}."
            ask(self._window, message, answers={"Restore": lambda: self.restore(leftover), "Open without it": afresh})

        if not self.worker.title:
            self._saving.before_leaving(offer_leftover)

    def restore(self, leftover: Leftover) -> None:
        def show(project: Project) -> None:
            self._show(project, leftover.project or leftover.recording, leftover.project, saved=False)
            self._recovery.adopt(leftover)

        if not self.worker.title:
            self._load(partial(load_autosave, leftover), leftover.recording, show)

    def _load(
        self, load: Callable[[Path | None, Progress], Project], near: Path, show: Callable[[Project], None]
    ) -> None:
        def attempt(source: Path | None) -> None:
            def work(progress: Progress) -> Project:
                project = load(source, progress)
                prepared(project.document)
                return project

            def done(project: Project) -> None:
                show(project)
                if source:
                    self._session.note_saved(None, self._session.path)  # the file does not have the new place yet

            self.worker.start(Task("Opening", work, done, failed))

        def failed(error: RetakeError) -> None:
            def locate() -> None:
                choose_file(
                    self._window, "Find the recording", near.parent, file_kinds("Recordings", AUDIO_SUFFIXES), attempt
                )

            ask(self._window, str(error), answers={"Find it…": locate} if isinstance(error, RecordingLost) else None)

        attempt(None)

    def _show(self, project: Project, opened: Path, path: Path | None, saved: bool = True) -> None:
        if opened != DEMO_AUDIO.resolve():
            self._preferences.remember(opened)
        self._session.open(project, path, saved)

    def _show_aligned(self, project: Project, saved: bool, note: str) -> None:
        self._show(project, project.document.recording.path, None, saved)
        if note:
            self.noted.emit(note)
