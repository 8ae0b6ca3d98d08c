"""Episodes of any length, joined from a corpus."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import soxr

from retake import Document, open_document
from retake.draft.draft import Draft
from retake.project.archive import Project, load_project, save_project
from retake.train.data.corpus import find_utterances

RATE = 48_000


@dataclass(frozen=True)
class Episodes:
    """Each is the start of any longer one. A transcript is one unbroken paragraph, with a sentence an utterance."""

    corpus: Path
    folder: Path

    def audio(self, minutes: int) -> Path:
        path, sentences = self.folder / f"{minutes}.wav", []
        if path.with_suffix(".txt").exists():
            return path
        with soundfile.SoundFile(path, "w", RATE, 2) as file:
            for utterance in find_utterances(self.corpus):
                samples, rate = soundfile.read(utterance.audio, dtype="float32")
                file.write(np.outer(soxr.resample(samples, rate, RATE), [0.9, 0.7]))
                sentences.append(utterance.text.capitalize() + ".")
                if file.frames >= 60 * minutes * RATE:
                    break
            else:
                raise SystemExit(f"{self.corpus} holds less than {minutes} minutes.")
        path.with_suffix(".txt").write_text(" ".join(sentences))
        return path

    def align(self, minutes: int) -> Document:
        audio = self.audio(minutes)
        return open_document(audio, audio.with_suffix(".txt").read_text())

    def project(self, minutes: int, aligned: Document | None = None) -> Path:
        path = self.folder / f"{minutes}.retake"
        if aligned or not path.exists():
            save_project(Project(Draft.of(aligned or self.align(minutes))), path)
        return path

    def document(self, minutes: int) -> Document:
        return load_project(self.project(minutes)).document
