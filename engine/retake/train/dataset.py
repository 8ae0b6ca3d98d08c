"""Cached features, read back as one long stretch of speech for each sitting."""

import zipfile
from collections.abc import Collection
from pathlib import Path

import numpy as np

from retake.errors import RetakeError
from retake.models.script import Script, Speech
from retake.train.prepare import FEATURES_VERSION

_LONGEST_PAUSE = 36  # frames; more would spend training time on silence


def _read_utterance(path: Path) -> Speech:
    try:
        with np.load(path) as saved:
            if saved["version"] != FEATURES_VERSION:
                raise ValueError("another version")
            script = Script(saved["phones"].astype(np.int64), saved["durations"].astype(np.int64))
            return Speech(script, saved["frames"].astype(np.float32))
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise RetakeError(f"Cannot use {path} ({error}): delete it and run `retake prepare` again.") from error


def shorten_pauses(speech: Speech) -> Speech:
    """Drop the middle of each long pause."""
    script = speech.script
    owner, progress = script.timeline()
    from_edge = np.minimum(progress, 1 - progress) * script.durations[owner]
    kept = ~script.pauses[owner] | (from_edge < _LONGEST_PAUSE / 2)
    return Speech(Script(script.phones, np.bincount(owner[kept], minlength=len(script))), speech.frames[kept])


def load_speakers(features: Path, only: Collection[str] | None = None) -> dict[str, list[Speech]]:
    sittings: dict[Path, list[Path]] = {}
    for path in sorted(features.glob("*/*/*.npz")):
        sittings.setdefault(path.parent, []).append(path)
    if not sittings:
        raise RetakeError(f"There are no features in {features}: run `retake prepare` first.")
    speakers: dict[str, list[Speech]] = {}
    for folder, paths in sittings.items():
        if only is None or folder.parent.name in only:
            speech = shorten_pauses(Speech.join([_read_utterance(path) for path in paths]))
            speakers.setdefault(folder.parent.name, []).append(speech)
    return speakers
