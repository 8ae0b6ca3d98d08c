"""A transcript for a recording that has none."""

import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from retake.align.recognisers.child import child_process
from retake.audio.recording import Recording
from retake.audio.signal import mix_down, resample
from retake.audio.time import SPEECH_RATE
from retake.errors import RetakeError
from retake.progress import Progress, unwatched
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


def _stretches(recording: Recording, start: int) -> Iterator[tuple[np.ndarray, int]]:
    """The recording in mono at SPEECH_RATE, in short stretches that end where it is quiet, and where each ends."""
    while start < recording.length:
        samples = mix_down(recording.read(start, start + _WINDOW_SECONDS * recording.rate))
        if start + len(samples) < recording.length:
            samples = samples[: _quietest_in_second_half(samples, recording.rate)]
        recording.release()
        start += len(samples)
        yield resample(samples, recording.rate, SPEECH_RATE), start


def transcribe(
    recording: Recording,
    model: str | Path = DEFAULT_RECOGNISER,
    progress: Progress = unwatched,
    *,
    start: int = 0,
    heard: Callable[[str, float], None] = lambda _text, _seconds: None,
    downloading: Callable[[int, int], None] = lambda _done, _total: None,
) -> Transcription:
    """`model` is a Whisper model's name or folder, or "sphinx". The text has no times: those are the aligner's.

    `heard` is given the text so far, which only ever grows, and the seconds that it covers. `downloading` is given a
    model's bytes so far, and their total. From a `start` past the first sample, there need be no speech.
    """
    from retake.align.recognisers import download, sphinx, whisper  # the window starts without these

    def while_downloading(done: int, total: int) -> None:
        progress(0)
        downloading(done, total)

    hear: Callable[[np.ndarray], str] = sphinx.hear
    warning: str | None = "The text is by pocketsphinx, and will be rough: correct it."
    text, share = "", 0.0
    with child_process(lambda: progress(share)) as call:
        try:
            if model != "sphinx":
                hear, warning = (
                    functools.partial(whisper.hear, whisper.find_model(model, call, while_downloading)),
                    None,
                )
        except download.DownloadFailed as failure:
            cause, remedy = failure.args
            warning = (
                f"Whisper {model} could not be downloaded ({cause}), so the text is by pocketsphinx and will be rough: "
                f"correct it, or {remedy} and try again."
            )
        for speech, end in _stretches(recording, start):
            if said := re.sub(r"\S+", _sayable, call(hear, speech)):
                text += said + ("\n" if warning or said.endswith((".", "?", "!")) else " ")
            heard(text.strip(), end / recording.rate)
            progress(share := (end - start) / (recording.length - start))
    if not start and not spoken_text(text):
        raise RetakeError(f"No speech was heard in {recording.path.name}: choose another recording.")
    return Transcription(text.strip(), warning)
