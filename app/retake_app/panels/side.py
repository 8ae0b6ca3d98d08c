"""The panel beside the transcript: the edit at the caret, and the two clean-ups."""

from functools import partial

from PySide6.QtWidgets import QDoubleSpinBox, QFrame, QTabWidget

from retake.cleanup.fillers import find_fillers, without_fillers
from retake.cleanup.finding import Finding
from retake.cleanup.pauses import LONGEST_ADDED_SECONDS, SHORTEST_SECONDS, find_pauses, lengthen_pause, shorten_pauses
from retake_app.commands import Commands
from retake_app.look.widgets import Part, column, frame, label, named, row, styled, tool
from retake_app.panels.findings import FindingsList
from retake_app.panels.takes import TakesPanel
from retake_app.work.retaking import Retaking

_WIDTH_CHARACTERS = 44
_NO_FILLERS = "No fillers or doubled words. Only those in the transcript can be found."


def _seconds_box(name: str, seconds: float) -> QDoubleSpinBox:
    box = named(QDoubleSpinBox(suffix=" s", decimals=1, singleStep=0.1), name)
    box.setKeyboardTracking(False)
    box.setRange(SHORTEST_SECONDS, LONGEST_ADDED_SECONDS)
    box.setValue(seconds)
    return box


class SidePanel(QFrame):
    def __init__(self, retaking: Retaking, commands: Commands) -> None:
        super().__init__()
        styled(self, "side")
        self.setFixedWidth(_WIDTH_CHARACTERS * self.fontMetrics().horizontalAdvance("x"))
        self._session, self._focus = session, focus = retaking.session, retaking.focus
        self.longest, self.added = _seconds_box("Longest pause", 1.0), _seconds_box("Pause to add", 0.5)
        self._seconds = self.longest.value()  # for the worker, which must not ask a widget
        self.edit = TakesPanel(retaking, commands)
        self.fillers = FindingsList(
            session, focus, "Fillers", "Remove", _NO_FILLERS, lambda found_in, _: find_fillers(found_in)
        )
        self.pauses = FindingsList(
            session,
            focus,
            "Pauses",
            "Shorten",
            "No pause is that long.",
            lambda d, on: find_pauses(d, self._seconds, on),
        )
        lengthen = tool(commands["lengthen"], "framed", True)
        pages: dict[str, tuple[Part, ...]] = {
            "Edits": (self.edit.heading, self.edit),
            "Fillers": (self.fillers,),
            "Pauses": (
                row(label("Shorten longer pauses to"), None, self.longest),
                self.pauses,
                row(lengthen, label("at the caret by"), None, self.added),
            ),
        }
        self.tabs = named(QTabWidget(), "Panels")
        for title, parts in pages.items():
            page = column(*parts, margins=(12, 8))
            page.setStretch(min(len(parts) - 1, 1), 1)
            self.tabs.addTab(frame(page), title)
        self.setLayout(column(self.tabs))
        self.longest.valueChanged.connect(self._set_longest)
        self.fillers.accepted.connect(
            lambda found: session.apply_draft("Removing fillers", without_fillers(session.document, found))
        )
        self.pauses.accepted.connect(self._shorten)
        session.edited.connect(self._show_new_edit)
        for tab, (name, findings) in enumerate((("fillers", self.fillers), ("pauses", self.pauses)), 1):
            findings.hear.connect(commands["preview"].trigger)
            commands.bind(name, partial(self._open, tab))
        commands.bind("lengthen", self._lengthen, lambda: session.may_change_audio)

    def _open(self, tab: int) -> None:
        self.tabs.setCurrentIndex(tab)
        self.tabs.setFocus()

    def _show_new_edit(self, _before: object, listening: bool) -> None:
        if listening:
            self.tabs.setCurrentIndex(0)

    def _set_longest(self, seconds: float) -> None:
        self._seconds = seconds
        self.pauses.search()

    def _shorten(self, pauses: list[Finding]) -> None:
        document, seconds = self._session.document, self._seconds
        self._session.apply("Shortening pauses", lambda watch: shorten_pauses(document, pauses, seconds, watch))

    def _lengthen(self) -> None:
        document, before, seconds = self._session.document, self._focus.pause, self.added.value()
        self._session.apply("Lengthening a pause", lambda _: lengthen_pause(document, before, seconds))
