"""From a recording to a project: finding what it says, and aligning that."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from retake.align.recognisers.transcribe import Transcription, transcribe
from retake.audio.files.decode import load_recording
from retake.audio.recording import Recording
from retake.document.opening import align_document
from retake.draft.draft import Draft
from retake.errors import RetakeError
from retake.progress import Progress
from retake.project.archive import Project
from retake.text.transcript import TRANSCRIPT_SUFFIXES, read_transcript
from retake_app.dialogs.transcript import ask_transcript
from retake_app.preferences import Preferences
from retake_app.work.session import prepared
from retake_app.work.worker import Task, Worker

_NO_TRANSCRIPT = "There is no transcript beside it. Paste one, load one, or let Retake transcribe it."
_CHECK_THE_TEXT = "Put any wrong words right with Correct text. In Edit audio, typing changes the sound."


class Aligning(QObject):
    aligned = Signal(object, bool, str)  # the project, whether its text is in a file, and anything to tell the user

    def __init__(self, window: QWidget, preferences: Preferences, worker: Worker) -> None:
        super().__init__()
        self._window, self._preferences, self._worker = window, preferences, worker

    def begin(self, path: Path, transcript: Path | None) -> None:
        self._worker.start(
            Task("Reading", partial(load_recording, path), lambda read: self._find_text(read, transcript))
        )

    def _find_text(self, recording: Recording, given: Path | None) -> None:
        beside = (path for suffix in TRANSCRIPT_SUFFIXES if (path := recording.path.with_suffix(suffix)).is_file())
        if transcript := given or next(beside, None):
            self._worker.start(
                Task(
                    "Reading",
                    lambda _: read_transcript(transcript),
                    lambda text: self._align(recording, text, saved=True),
                    lambda error: self._ask_text(recording, "", str(error)),
                )
            )
        else:
            self._ask_text(recording, "", _NO_TRANSCRIPT)

    def _ask_text(self, recording: Recording, text: str, note: str) -> None:
        model = self._preferences.choices.recogniser

        def heard(result: Transcription) -> None:
            self._align(recording, result.text, note=f"{result.warning or 'Transcribed.'} {_CHECK_THE_TEXT}")

        def failed(error: RetakeError) -> None:
            self._ask_text(recording, text, str(error))

        def listen() -> None:
            self._worker.start(Task("Transcribing", lambda watch: transcribe(recording, model, watch), heard, failed))

        ask_transcript(self._window, recording.path, text, note, lambda typed: self._align(recording, typed), listen)

    def _align(self, recording: Recording, text: str, saved: bool = False, note: str = "") -> None:
        """Text that is `saved` in a file of its own can be opened again, so closing does not lose it."""
        aligner = self._preferences.choices.aligner

        def work(progress: Progress) -> Project:
            return Project(Draft.of(prepared(align_document(recording, text, aligner, progress))))

        def done(project: Project) -> None:
            self.aligned.emit(project, saved, note)

        self._worker.start(Task("Aligning", work, done, lambda error: self._ask_text(recording, text, str(error))))
