"""How long a stage runs, and how its learning rate moves meanwhile."""

import math
from dataclasses import dataclass

_COOL_DOWN = 0.5  # the share of the budget over which the learning rate falls


@dataclass
class Tally:
    """How far a stage has come."""

    origin: str  # names the weights that it started from
    steps: int = 0
    seconds: float = 0.0


@dataclass(frozen=True)
class Budget:
    """One of the two. Only a budget of steps makes a run repeatable."""

    steps: int = 0
    seconds: float = 0.0

    def spent(self, tally: Tally) -> float:
        return tally.steps / self.steps if self.steps else tally.seconds / self.seconds


def pace_at(schedule: str, warm_up: int, steps: int, spent: float) -> float:
    """The share of the full learning rate."""
    falls = {
        "constant": 1.0,
        "cosine": (1 + math.cos(math.pi * spent)) / 2,
        "cool-down": max((1 - spent) / _COOL_DOWN, 0.03),
    }
    return min((steps + 1) / max(warm_up, 1), 1.0, falls[schedule])
