"""The chapters of an episode."""

from typing import NamedTuple


class Chapter(NamedTuple):
    """It lasts until the next one starts."""

    start: int  # in samples
    title: str
