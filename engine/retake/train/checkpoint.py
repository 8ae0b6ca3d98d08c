"""A stage's checkpoint: all that it needs to go on as if it had not stopped."""

import pickle
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import torch

from retake.errors import RetakeError
from retake.files import replacing
from retake.train.schedule import Tally


class Checkpoint:
    def __init__(self, path: Path, origin: str) -> None:
        """One that grew from other weights than `origin` names is passed over."""
        self.path, self.tally = path, Tally(origin)
        self._states: list[Any] = []
        if path.exists():
            with self._reading():
                saved = torch.load(path, map_location="cpu", weights_only=True)
                if saved["tally"]["origin"] == origin:
                    self.tally, self._states = Tally(**saved["tally"]), saved["states"]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (RuntimeError, KeyError, ValueError, EOFError, OSError, pickle.UnpicklingError) as error:
            raise RetakeError(
                f"{self.path} is damaged or belongs to another preset: delete it, or train into another folder."
            ) from error

    def restore(self, parts: Sequence[Any]) -> None:
        if self.tally.steps:
            with self._reading():
                for part, state in zip(parts, self._states, strict=True):
                    if state:  # a run in another precision has no scaler to restore
                        part.load_state_dict(state)
        self._states = []

    def save(self, parts: Sequence[Any]) -> None:
        with replacing(self.path) as scratch, scratch.open("wb") as file:
            torch.save({"tally": asdict(self.tally), "states": [part.state_dict() for part in parts]}, file)


class Unsaved(Checkpoint):
    """For a trial: a full-size stage's checkpoint would take gigabytes."""

    def save(self, parts: Sequence[Any]) -> None:
        pass
