"""Whisper, through faster-whisper: finding a model, and listening with it."""

import threading
from collections.abc import Iterator
from concurrent.futures import Future, wait
from pathlib import Path

import faster_whisper
import numpy as np

from retake.audio.signal import resample
from retake.audio.time import SPEECH_RATE
from retake.errors import RetakeError
from retake.progress import Progress

# Without its own tokenizer, faster-whisper would go to the network for another model's.
_FILES = ("model.bin", "config.json", "tokenizer.json")
# Whisper copies the style of what it is told came before, and otherwise tidies the fillers away.
_PROMPT = "Um, so, uh, let me think. Hmm, okay, uh, here's what I, um, what I mean."


def _is_model(folder: Path) -> bool:
    return all((folder / name).is_file() for name in _FILES)


def _fetched(name: str, *, from_cache: bool) -> Path | None:
    try:
        folder = Path(faster_whisper.download_model(name, local_files_only=from_cache))
    except Exception:  # the hub's client has no common type for network failures
        return None
    return folder if _is_model(folder) else None


def downloaded_models() -> list[str]:
    return [name for name in faster_whisper.available_models() if _fetched(name, from_cache=True)]


def _download(name: str, progress: Progress) -> Path | None:
    """A download cannot be interrupted, so it has a thread of its own, which a cancel leaves to fill the cache."""
    fetch: Future[Path | None] = Future()
    threading.Thread(target=lambda: fetch.set_result(_fetched(name, from_cache=False)), daemon=True).start()
    while wait([fetch], timeout=0.1).not_done:
        progress(0)
    return fetch.result()


def find_model(model: str | Path, progress: Progress) -> Path | None:
    """The folder of a model. None if it has to be downloaded, and cannot be."""
    if isinstance(model, str) and model in faster_whisper.available_models():
        return _fetched(model, from_cache=True) or _download(model, progress)
    if not _is_model(Path(model)):
        raise RetakeError(
            f"There is no Whisper model at {model}: give a name such as small.en, or a folder with {', '.join(_FILES)}."
        )
    return Path(model)


class Whisper:
    def __init__(self, folder: Path) -> None:
        try:
            self._model = faster_whisper.WhisperModel(str(folder), device="cpu", compute_type="int8")
        except Exception as error:  # the tokenizer's loader raises the base class
            raise RetakeError(f"The Whisper model at {folder} is damaged: copy or download it again.") from error

    def hear(self, samples: np.ndarray, rate: int) -> Iterator[str]:
        """The sentences in up to 30 seconds of mono audio. Music and silence, where it would invent some, have none."""
        audio = resample(samples, rate, SPEECH_RATE)
        audio = audio * (0.7 / max(float(np.abs(audio).max(initial=0)), 1e-3))
        segments, _ = self._model.transcribe(
            audio.astype(np.float32), language="en", initial_prompt=_PROMPT, vad_filter=True
        )
        return (segment.text.strip() for segment in segments)
