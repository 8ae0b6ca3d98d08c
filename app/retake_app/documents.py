"""Opening, saving and exporting: the conversations with the user around each."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from retake.align.recognise import recognise
from retake.audio.decode import load_recording
from retake.audio.recording import Recording
from retake.edit.opening import align_document
from retake.edit.project import SUFFIX, Project, load_project
from retake.errors import RetakeError
from retake.text.transcript import read_transcript
from retake_app.dialogs import RECOGNISE, Dialogs
from retake_app.session import Session
from retake_app.worker import Task
from retake_resources import DEMO_AUDIO

_TRANSCRIPT_SUFFIXES = (".txt", ".srt", ".vtt")
_NO_TRANSCRIPT = "There is no transcript beside this recording. It should give every word that is spoken."
_DRAFT = "This draft is rough. Correct it now: once it is aligned, retyping a word changes the audio."
_UNRENDERED = "Some typing is not in the audio yet: press Enter to render it, or Esc to take it back."


class Documents:
    def __init__(self, parent: QWidget, session: Session, dialogs: Dialogs, has_typing: Callable[[], bool]) -> None:
        self._parent, self._session, self._dialogs, self._has_typing = parent, session, dialogs, has_typing

    def choose_and_open(self) -> None:
        if path := self._dialogs.file_to_open(self._parent):
            self.open(path)

    def open(self, path: Path) -> None:
        if self._session.busy or not self.may_leave():
            return
        if path.suffix.lower() == SUFFIX:
            self._session.open(lambda _: load_project(path), path, self.complain)
        else:
            self._session.worker.start(Task("Reading", lambda _: load_recording(path), self._find_transcript))

    def save(self, choose_name: bool = False) -> bool:
        if not self._is_rendered():
            return False
        path = self._session.path
        if choose_name or path is None:
            path = self._dialogs.file_to_write(
                self._parent, "Save project", self._suggest(SUFFIX), f"Projects (*{SUFFIX})"
            )
        try:
            if path:
                self._session.save(path)
        except RetakeError as error:
            self.complain(str(error))
            return False
        return path is not None

    def export(self) -> None:
        if self._is_rendered():
            suggestion = self._suggest("-edited.wav")
            if path := self._dialogs.file_to_write(self._parent, "Export", suggestion, "Audio (*.wav *.flac)"):
                self._session.export(path)

    def may_leave(self) -> bool:
        if not (self._session.unsaved or self._has_typing()):
            return True
        answer = self._dialogs.about_unsaved(self._parent)
        return self.save() if answer == "save" else answer == "discard"

    def complain(self, message: str) -> None:
        self._dialogs.complain(self._parent, message)

    def _is_rendered(self) -> bool:
        if self._has_typing():
            self.complain(_UNRENDERED)
            return False
        return True

    def _suggest(self, ending: str) -> Path:
        source = self._session.document.recording.path
        return (Path.home() if source == DEMO_AUDIO.resolve() else source.parent) / (source.stem + ending)

    def _find_transcript(self, recording: Recording) -> None:
        beside = [path for suffix in _TRANSCRIPT_SUFFIXES if (path := recording.path.with_suffix(suffix)).is_file()]
        if not beside:
            return self._ask_transcript(recording, "", _NO_TRANSCRIPT)
        try:
            self._align(recording, read_transcript(beside[0]))
        except RetakeError as error:
            self._ask_transcript(recording, "", str(error))

    def _ask_transcript(self, recording: Recording, text: str, note: str) -> None:
        answer = self._dialogs.transcript(self._parent, recording.path, text, note)
        if answer is RECOGNISE:
            self._session.worker.start(
                Task(
                    "Recognising",
                    lambda progress: recognise(recording, progress),
                    lambda draft: self._ask_transcript(recording, draft, _DRAFT),
                )
            )
        elif isinstance(answer, str):
            self._align(recording, answer)

    def _align(self, recording: Recording, text: str) -> None:
        self._session.open(
            lambda progress: Project(align_document(recording, text, progress=progress)),
            None,
            lambda problem: self._ask_transcript(recording, text, problem),
        )
