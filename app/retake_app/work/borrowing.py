"""Looking through the episode for real takes of a new edit, while the user hears the generated one."""

import threading
import weakref

from PySide6.QtCore import QObject

from retake.edit.choosing import with_more_takes
from retake.edit.document import Document
from retake.edit.patch import Patch
from retake_app.work.focus import Focus
from retake_app.work.session import Session
from retake_app.work.worker import Task


class Borrowing(QObject):
    """An edit is known by its first take. It is searched for when it comes into focus: once, unless cancelled."""

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__()
        self._session, self._focus = session, focus
        self._unsearched: weakref.WeakSet[Patch] = weakref.WeakSet()
        self._cancellations: weakref.WeakKeyDictionary[Patch, threading.Event] = weakref.WeakKeyDictionary()
        session.edited.connect(self._note_new_edits)
        focus.changed.connect(self._search)

    def _note_new_edits(self, before: Document) -> None:
        now, earlier = ({edit.patches[0] for edit in each.edits} for each in (self._session.document, before))
        self._unsearched |= now - earlier
        self._search()

    def _search(self) -> None:
        session, index = self._session, self._focus.edit
        self._unsearched |= {patch for patch, cancelled in self._cancellations.items() if cancelled.is_set()}
        if index is None or (known := session.document.edits[index].patches[0]) not in self._unsearched:
            return
        self._unsearched.remove(known)
        document = session.document

        def offer(borrowed: list[Patch]) -> None:
            session.amend(with_more_takes(session.document, known, borrowed))

        task = Task("", lambda _: session.editor().borrow(document, index), offer)
        self._cancellations[known] = session.worker.start(task).cancelled
