"""What a clean-up finds, for the user to tick."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    words: range  # for a pause, the empty range that says where it is
    start: int
    end: int
    label: str
    sure: bool  # ticked unless the user says otherwise
