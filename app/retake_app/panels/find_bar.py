"""Find and replace."""

from bisect import bisect_left

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QLineEdit

from retake.draft.search import find, replacing_all
from retake_app.commands import Commands
from retake_app.look.widgets import button, column, label, named, row, styled, tool
from retake_app.transcript.editing import Transcript
from retake_app.work.session import Session


class FindBar(QFrame):
    def __init__(self, session: Session, transcript: Transcript, commands: Commands) -> None:
        super().__init__()
        styled(self, "top")
        self._session, self._transcript = session, transcript
        self._found: list[tuple[int, int]] = []
        self.wanted = named(QLineEdit(placeholderText="Find"), "Find")
        self.replacement = named(QLineEdit(placeholderText="Replace with"), "Replace with")
        self._match_case, self._whole_words = QCheckBox("Match case"), QCheckBox("Whole words")
        self._whole_words.setChecked(True)
        self.count = label(role="faint")
        self.one, self.every = button("Replace", self._replace_one), button("Replace all", self._replace_all)
        for field in (self.wanted, self.replacement):
            field.setFixedWidth(260)
        steps = (tool(commands["find previous"]), tool(commands["find next"]))
        finding = row(self.wanted, *steps, self.count, None, self._match_case, self._whole_words)
        replacing = row(self.replacement, self.one, self.every, None, button("Done", self._leave))
        self.setLayout(column(finding, replacing, spacing=4, margins=(12, 6)))
        self.setTabOrder(self.wanted, self.replacement)
        for signal in (self.wanted.textChanged, self._match_case.toggled, self._whole_words.toggled):
            signal.connect(self._search)
            signal.connect(lambda: self._step(0))
        self.wanted.returnPressed.connect(lambda: self._step(1))
        self.replacement.returnPressed.connect(self.one.click)
        session.state_changed.connect(self._search)
        session.opened.connect(self.hide)
        commands.bind("find", self._begin)
        commands.bind("find next", lambda: self._step(1))
        commands.bind("find previous", lambda: self._step(-1))
        self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._leave()

    def _begin(self) -> None:
        self.show()
        if selected := self._session.draft.text[slice(*self._transcript.selection)][:80]:
            self.wanted.setText(selected)
        self.wanted.setFocus()
        self.wanted.selectAll()
        self._search()

    def _leave(self) -> None:
        self.hide()
        self._search()
        self._transcript.setFocus()

    def _search(self) -> None:
        wanted = self.wanted.text() if self.isVisible() and self._session.history else ""
        if wanted or self._found:
            options = (self._match_case.isChecked(), self._whole_words.isChecked())
            self._found = find(self._session.draft.text, wanted, *options) if wanted else []
            self._transcript.show_found(self._found)
        self.count.setText(f"{len(self._found) or 'None'} found" if wanted else "")
        self.one.setEnabled(bool(self._found) and not self._session.locked)
        self.every.setEnabled(bool(self._found) and self._session.settled and self._session.complete)

    def _step(self, by: int) -> None:
        """To the match after or before the selection; for 0, to the first from its start on."""
        if self._found:
            start, end = self._transcript.selection
            index = (bisect_left(self._found, (end if by > 0 else start,)) - (by < 0)) % len(self._found)
            self._transcript.reveal(self._found[index][0])
            self._transcript.select(*self._found[index])
            self._transcript.pointed.emit(False)
            self.count.setText(f"{index + 1} of {len(self._found)}")

    def _replace_one(self) -> None:
        if (span := self._transcript.selection) in self._found:
            self._transcript.edit(replacing_all(self._session.draft, [span], self.replacement.text()), span[1])
            self._session.render()
        self._step(1)

    def _replace_all(self) -> None:
        self._session.apply_draft("Replacing", replacing_all(self._session.draft, self._found, self.replacement.text()))
