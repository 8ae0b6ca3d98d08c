"""The chapters of an episode."""

from collections.abc import Iterable
from typing import NamedTuple


class Chapter(NamedTuple):
    """It lasts until the next one starts."""

    start: int  # in samples
    title: str


def in_order(chapters: Iterable[tuple[int, str]], length: int) -> tuple[Chapter, ...]:
    """Only those that have some of the audio. Of several at one place, the last does."""
    titles = {max(start, 0): title for start, title in chapters if start < length}
    return tuple(Chapter(*chapter) for chapter in sorted(titles.items()))
