"""Undo and redo, without limit. Steps share all that they have in common."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from retake.document.document import Document
from retake.draft.draft import Draft


class Step(NamedTuple):
    name: str
    draft: Draft


class History:
    """Typing is one step until it is rendered, and then the render takes its place."""

    def __init__(self, draft: Draft) -> None:
        self._steps = [Step("", Draft.of(draft.document))]
        self._at = 0
        self.type(draft)

    @property
    def draft(self) -> Draft:
        return self._steps[self._at].draft

    def name_of(self, by: int) -> str:
        """What undo (-1) would take back, or redo (1) bring back. Empty if there is nothing."""
        index = self._at + max(by, 0)
        return self._steps[index].name if index < len(self._steps) else ""

    def move(self, by: int) -> None:
        if self.name_of(by):
            self._at += by

    def type(self, draft: Draft) -> None:
        self._drop_typing()
        if draft.pending:
            self._add("Correction" if draft.correcting else "Typing", draft)

    def render(self, document: Document) -> None:
        """`document` says what was typed."""
        self._steps[self._at] = self._steps[self._at]._replace(draft=Draft.of(document))

    def change(self, name: str, document: Document) -> None:
        """Any typing stays on top, so `document` must then have the text that it was typed over."""
        typing = self.draft
        self._drop_typing()
        self._add(name, Draft.of(document))
        if typing.pending:
            self.type(replace(typing, document=document))

    def amend(self, document: Document) -> None:
        """With no step of its own, since `document` reads and sounds as the present one does."""
        present = self.draft.document
        self._steps = [
            step._replace(draft=replace(step.draft, document=document)) if step.draft.document is present else step
            for step in self._steps
        ]

    def amend_all(self, change: Callable[[Document], Document]) -> None:
        """For what is learnt of the recording, and so holds at every step. `change` may only add text."""
        changed = functools.cache(change)
        self._steps = [step._replace(draft=step.draft.amended(changed)) for step in self._steps]

    def _drop_typing(self) -> None:
        if self.draft.pending:
            self._at -= 1
            del self._steps[self._at + 1 :]

    def _add(self, name: str, draft: Draft) -> None:
        self._at += 1
        self._steps[self._at :] = [Step(name, draft)]
