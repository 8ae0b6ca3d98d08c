"""Whisper, through faster-whisper, which is only ever imported in a child process."""

import functools
from pathlib import Path
from typing import Any

import numpy as np

from retake.align.recognisers.child import Call, child_process
from retake.align.recognisers.download import DownloadFailed, download
from retake.errors import RetakeError
from retake.progress import Downloading

# Without its own tokenizer, faster-whisper would go to the network for another model's.
_FILES = ("model.bin", "config.json", "tokenizer.json")
# Whisper copies the style of what it is told came before, and otherwise tidies the fillers away.
_PROMPT = "Um, so, uh, let me think. Hmm, okay, uh, here's what I, um, what I mean."


def _is_model(folder: Path) -> bool:
    return all((folder / name).is_file() for name in _FILES)


def _cached_models() -> dict[str, Path | None]:
    """Every model that has a name, with its folder if it has been downloaded."""
    import faster_whisper

    def cached(name: str) -> Path | None:
        try:
            folder = Path(faster_whisper.download_model(name, local_files_only=True))
        except OSError:
            return None
        return folder if _is_model(folder) else None

    return {name: cached(name) for name in faster_whisper.available_models()}


def downloaded_models() -> list[str]:
    with child_process() as call:
        return [name for name, folder in call(_cached_models).items() if folder]


def find_model(model: str | Path, call: Call, downloading: Downloading) -> Path:
    """The folder of a model, which is downloaded if need be. Raises DownloadFailed."""
    if isinstance(model, str) and model in (cached := call(_cached_models)):
        if cached[model] is None:
            download(model, downloading)
        if folder := cached[model] or call(_cached_models)[model]:
            return folder
        raise DownloadFailed("the server sent only part of it", "check HF_ENDPOINT")
    if not _is_model(Path(model)):
        raise RetakeError(
            f"There is no Whisper model at {model}: give a name such as small.en, or a folder with {', '.join(_FILES)}."
        )
    return Path(model).absolute()


@functools.cache
def _loaded(folder: Path) -> Any:
    from faster_whisper import WhisperModel

    try:
        return WhisperModel(str(folder), device="cpu", compute_type="int8")
    except MemoryError:
        raise
    except Exception as error:  # the tokenizer's loader raises the base class
        raise RetakeError(f"The Whisper model at {folder} is damaged: copy or download it again.") from error


def hear(folder: Path, speech: np.ndarray) -> str:
    """The text of up to 30 seconds of mono audio at SPEECH_RATE. Music and silence, where it would invent some, have
    none. To be run in the child."""
    speech = speech * (0.7 / max(float(np.abs(speech).max(initial=0)), 1e-3))
    segments, _ = _loaded(folder).transcribe(
        speech.astype(np.float32), language="en", initial_prompt=_PROMPT, vad_filter=True
    )
    return " ".join(segment.text.strip() for segment in segments)
