"""A document, with what its last edit was."""

from dataclasses import dataclass

from retake.edit.document import Document


@dataclass(frozen=True)
class Revision:
    document: Document
    method: str | None = None  # how the last take was made; None if no audio changed
    span: tuple[int, int] | None = None  # of that take, in the output
