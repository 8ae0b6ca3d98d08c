"""How the user wants new words said."""

from typing import NamedTuple

from retake.errors import RetakeError


class Delivery(NamedTuple):
    """Each is against what the voice would do unasked."""

    speed: float = 1.0
    emphasis: float = 0.0  # below zero plays the words down
    pitch: float = 0.0  # semitones

    def check(self) -> None:
        for name, value, least, most in zip(self._fields, self, LEAST, MOST, strict=True):
            if not least <= value <= most:
                raise RetakeError(f"Cannot speak with the {name} at {value}: give {least} to {most}.")


UNDIRECTED = Delivery()
CONTRASTS = Delivery(0.9, 0.7), Delivery(1.1, -0.5)  # offered beside the first take
LEAST, MOST = Delivery(0.7, -1.0, -4.0), Delivery(1.3, 1.0, 4.0)
