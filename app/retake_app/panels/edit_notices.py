"""What the user is told after an edit."""

from PySide6.QtCore import QObject

from retake.document.choosing import new_edits
from retake.document.document import Document
from retake.document.patch import GENERATED
from retake_app.panels.notices import Notices
from retake_app.preferences import Preferences
from retake_app.work.session import Session

_PERMISSION = "That edit was generated. Edit only your own voice, or one whose owner has given you permission."


class EditNotices(QObject):
    def __init__(self, notices: Notices, session: Session, preferences: Preferences) -> None:
        super().__init__(notices)
        self._notices, self._session, self._preferences = notices, session, preferences
        session.typed.connect(lambda: notices.dismiss("edit"))
        session.edited.connect(self._tell)

    def _tell(self, before: Document) -> None:
        document = self._session.document
        patches = [document.patches[index] for index in new_edits(before, document)]
        if notes := dict.fromkeys(note for patch in patches for note in patch.notes):
            self._notices.tell(" ".join(notes), "edit")
        if not self._preferences.reminded and any(GENERATED in patch.methods for patch in patches):
            self._preferences.reminded = True
            self._notices.tell(_PERMISSION)
