"""A transcript for a recording that has none."""

import functools
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from retake.align.recognisers.child import child_process
from retake.audio.recording import Recording
from retake.audio.signal import mix_down, resample
from retake.audio.time import SPEECH_RATE
from retake.errors import RetakeError
from retake.progress import Downloading, Progress, unwatched
from retake.text.normalise.spoken import spoken_text
from retake.text.phonetics.lexicon import known_pronunciations

DEFAULT_RECOGNISER = "small.en"
RECOGNISERS = ("tiny.en", "base.en", "small.en", "medium.en", "large-v3-turbo", "sphinx")
_WINDOW_SECONDS = 29  # Whisper hears 30 at a time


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


def _quietest_in_second_half(samples: np.ndarray, rate: int) -> int:
    block = rate // 5
    count = len(samples) // block
    levels = np.square(samples[: count * block]).reshape(count, block).mean(axis=1)
    return int(count // 2 + np.argmin(levels[count // 2 :])) * block + block // 2


def stretches(recording: Recording, start: int, stop: int) -> Iterator[tuple[int, int]]:
    """A span in parts that can be heard at once, and that end where it is quiet."""
    window = _WINDOW_SECONDS * recording.rate
    while stop - start > window:
        end = start + _quietest_in_second_half(mix_down(recording.read(start, start + window)), recording.rate)
        recording.release()
        yield start, end
        start = end
    if start < stop:
        yield start, stop


class Listener(NamedTuple):
    hear: Callable[[int, int], str]  # gives the text of one of the `stretches`
    warning: str | None  # for the user, if it is pocketsphinx that listens


@contextmanager
def listening(
    recording: Recording, model: str | Path, waiting: Callable[[], None], downloading: Downloading
) -> Iterator[Listener]:
    """`model` is a Whisper model's name or folder, or "sphinx". `waiting` may raise, to stop it."""
    from retake.align.recognisers import download, sphinx, whisper  # the window starts without these

    def while_downloading(done: int, total: int) -> None:
        waiting()
        downloading(done, total)

    recognise: Callable[[np.ndarray], str] = sphinx.hear
    warning: str | None = "The text is by pocketsphinx, and will be rough: correct it."
    with child_process(waiting) as call:
        try:
            if model != "sphinx":
                folder = whisper.find_model(model, call, while_downloading)
                recognise, warning = functools.partial(whisper.hear, folder), None
        except download.DownloadFailed as failure:
            cause, remedy = failure.args
            warning = (
                f"Whisper {model} could not be downloaded ({cause}), so the text is by pocketsphinx and will be rough: "
                f"correct it, or {remedy} and try again."
            )

        def hear(start: int, stop: int) -> str:
            speech = resample(mix_down(recording.read(start, stop)), recording.rate, SPEECH_RATE)
            recording.release()
            return re.sub(r"\S+", _sayable, call(recognise, speech))

        yield Listener(hear, warning)


def no_speech(recording: Recording) -> RetakeError:
    return RetakeError(f"No speech was heard in {recording.path.name}: choose another recording.")


def transcribe(
    recording: Recording,
    model: str | Path = DEFAULT_RECOGNISER,
    progress: Progress = unwatched,
    *,
    downloading: Downloading = lambda _done, _total: None,
) -> Transcription:
    """The text has no times: those are the aligner's."""
    text, share = "", 0.0
    with listening(recording, model, lambda: progress(share), downloading) as (hear, warning):
        for start, stop in stretches(recording, 0, recording.length):
            if said := hear(start, stop):
                text += said + ("\n" if warning or said.endswith((".", "?", "!")) else " ")
            progress(share := stop / recording.length)
    if not spoken_text(text):
        raise no_speech(recording)
    return Transcription(text.strip(), warning)
