"""Undo and redo."""

from dataclasses import dataclass, replace

from retake.edit.revision import Revision


@dataclass(frozen=True)
class Step:
    """An edit's takes, and the one in use."""

    takes: tuple[Revision, ...]
    chosen: int = 0

    @property
    def revision(self) -> Revision:
        return self.takes[self.chosen]


class History:
    def __init__(self, first: Revision) -> None:
        self._steps = [Step((first,))]
        self._at = 0

    @property
    def step(self) -> Step:
        return self._steps[self._at]

    def can_move(self, by: int) -> bool:
        return 0 <= self._at + by < len(self._steps)

    def move(self, by: int) -> None:
        if self.can_move(by):
            self._at += by

    def add(self, takes: list[Revision]) -> None:
        self._at += 1
        self._steps[self._at :] = [Step(tuple(takes))]

    def choose(self, take: int) -> None:
        """Later steps were built on the other take, so they go."""
        if take != self.step.chosen:
            self._steps[self._at :] = [replace(self.step, chosen=take)]
