"""More takes of a new edit, made while the user hears the first: other deliveries, and real ones from the episode."""

import threading
import weakref

from PySide6.QtCore import QObject

from retake.document.choosing import with_more_takes
from retake.document.document import Document
from retake.document.patch import Patch
from retake_app.work.focus import Focus
from retake_app.work.session import Session
from retake_app.work.worker import Task


class OtherTakes(QObject):
    """An edit is known by its first take. It is searched for when it comes into focus: once, unless cancelled."""

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__()
        self._session, self._focus = session, focus
        # None until a search starts. Then it is that search's cancellation.
        self._due: weakref.WeakKeyDictionary[Patch, threading.Event | None] = weakref.WeakKeyDictionary()
        session.edited.connect(self._note_new_edits)
        focus.changed.connect(self._search)

    def _note_new_edits(self, before: Document) -> None:
        now, earlier = ({edit.patches[0] for edit in each.edits} for each in (self._session.document, before))
        self._due.update(dict.fromkeys(patch for patch in now - earlier if patch.words))
        self._search()

    def _search(self) -> None:
        session, index = self._session, self._focus.edit
        if index is None:
            return
        document, voices = session.document, session.voices
        known = document.edits[index].patches[0]
        if known not in self._due or ((search := self._due[known]) and not search.is_set()):
            return

        def offer(more: list[Patch]) -> None:
            session.amend(with_more_takes(session.document, known, more))

        task = Task("", lambda _: session.editor().other_takes(document, index, voices), offer, can_wait=True)
        self._due[known] = task.cancelled
        session.worker.start(task)
