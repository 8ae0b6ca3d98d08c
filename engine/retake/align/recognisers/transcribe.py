"""A transcript for a recording that has none."""

import re
from dataclasses import dataclass
from pathlib import Path

from retake.align.recognisers.sphinx import recognise, stretches
from retake.audio.recording import Recording
from retake.errors import RetakeError
from retake.progress import Progress, unwatched
from retake.text.normalise.spoken import spoken_text
from retake.text.phonetics.lexicon import known_pronunciations

DEFAULT_RECOGNISER = "small.en"
RECOGNISERS = ("tiny.en", "base.en", "small.en", "medium.en", "large-v3-turbo", "sphinx")


@dataclass(frozen=True)
class Transcription:
    text: str
    warning: str | None = None  # for the user, if it was pocketsphinx that listened

    @property
    def rough(self) -> bool:
        return self.warning is not None


def _sayable(token: re.Match[str]) -> str:
    """Whisper sometimes writes an emoji or another script, which must not stop the alignment."""
    return token[0] if all(map(known_pronunciations, spoken_text(token[0]))) else f"[{token[0]}]"


def _by_whisper(recording: Recording, model: str | Path, progress: Progress) -> str | None:
    from retake.align.recognisers.whisper import Whisper, find_model  # slow to import

    if (folder := find_model(model, progress)) is None:
        return None
    whisper, text = Whisper(folder), ""
    for samples in stretches(recording, progress):
        if heard := " ".join(whisper.hear(samples, recording.rate)):
            text += heard + ("\n" if heard.endswith((".", "?", "!")) else " ")
    return re.sub(r"\S+", _sayable, text.strip())


def transcribe(
    recording: Recording, model: str | Path = DEFAULT_RECOGNISER, progress: Progress = unwatched
) -> Transcription:
    """`model` is a Whisper model's name or folder, or "sphinx". The text has no times: those are the aligner's."""
    warning = None
    if model == "sphinx":
        text, warning = recognise(recording, progress), "The text is by pocketsphinx, and will be rough: correct it."
    elif (heard := _by_whisper(recording, model, progress)) is not None:
        text = heard
    else:
        text = recognise(recording, progress)
        warning = (
            f"Whisper {model} could not be downloaded, so the text is by pocketsphinx and will be rough: "
            "correct it, or go online or choose a model folder and try again."
        )
    if not spoken_text(text):
        raise RetakeError(f"No speech was heard in {recording.path.name}: choose another recording.")
    return Transcription(text, warning)
