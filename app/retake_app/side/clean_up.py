"""The three clean-ups that list what they find: fillers, retakes and pauses."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QButtonGroup, QDoubleSpinBox, QSizePolicy, QStackedWidget, QToolButton, QWidget

from retake.cleanup.fillers import find_fillers
from retake.cleanup.finding import Finding
from retake.cleanup.pauses import LONGEST_ADDED_SECONDS, SHORTEST_SECONDS, find_pauses, lengthen_pause, shorten_pauses
from retake.cleanup.removal import without
from retake.cleanup.retakes import find_retakes
from retake.cleanup.unwritten import find_unwritten_fillers
from retake.document.document import Document
from retake.progress import Progress
from retake_app.commands import Commands
from retake_app.look.widgets import column, frame, label, named, row, styled, tool
from retake_app.side.findings import FindingsList
from retake_app.work.retaking import Retaking


def _seconds_box(name: str, seconds: float) -> QDoubleSpinBox:
    box = named(QDoubleSpinBox(suffix=" s", decimals=1, singleStep=0.1), name)
    box.setKeyboardTracking(False)
    box.setRange(SHORTEST_SECONDS, LONGEST_ADDED_SECONDS)
    box.setValue(seconds)
    return box


def _all_fillers(document: Document, progress: Progress) -> list[Finding]:
    return sorted([*find_fillers(document), *find_unwritten_fillers(document, progress)], key=lambda each: each.start)


class CleanUp(QWidget):
    def __init__(self, retaking: Retaking, commands: Commands) -> None:
        super().__init__()
        self._session, self._focus = session, focus = retaking.session, retaking.focus
        self.longest, self.added = _seconds_box("Longest pause", 1.0), _seconds_box("Pause to add", 0.5)
        self._seconds = self.longest.value()  # for the worker, which must not ask a widget
        self.fillers = FindingsList(session, focus, "Fillers", "Remove", "No fillers or doubled words.", _all_fillers)
        self.retakes = FindingsList(
            session, focus, "Retakes", "Remove", "Nothing is said twice.", lambda document, _: find_retakes(document)
        )
        self.pauses = FindingsList(session, focus, "Pauses", "Shorten", "No pause is that long.", self._find_pauses)
        shortening = row(label("Shorten longer pauses to"), None, self.longest)
        lengthening = row(tool(commands["lengthen"], "framed", True), label("at the caret by"), None, self.added)
        pauses = column(shortening, self.pauses, lengthening, spacing=6)
        pauses.setStretch(1, 1)
        self._pages, self.switch, segments = QStackedWidget(), QButtonGroup(self), row(spacing=2, margins=(2, 2))
        for title, page in {"Fillers": self.fillers, "Retakes": self.retakes, "Pauses": frame(pauses)}.items():
            segment = styled(QToolButton(), "segment")
            segment.setCheckable(True)
            segment.setChecked(not self._pages.count())
            segment.setText(title)
            segment.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            segment.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            self.switch.addButton(segment, self._pages.addWidget(page))
            segments.addWidget(segment)
        self.setLayout(column(frame(segments, "segments"), self._pages, spacing=6))
        self.switch.idClicked.connect(self._pages.setCurrentIndex)
        self.longest.valueChanged.connect(self._set_longest)
        self.fillers.accepted.connect(lambda found: self._remove("Removing fillers", found))
        self.retakes.accepted.connect(lambda found: self._remove("Removing retakes", found))
        self.pauses.accepted.connect(self._shorten)
        self.workers = [findings.worker for findings in (self.fillers, self.retakes, self.pauses)]
        for findings in (self.fillers, self.retakes, self.pauses):
            findings.hear.connect(commands["preview"].trigger)
        commands.bind("lengthen", self._lengthen, lambda: retaking.may_say)

    def _find_pauses(self, document: Document, progress: Progress) -> list[Finding]:
        return find_pauses(document, self._seconds, progress)

    def _set_longest(self, seconds: float) -> None:
        self._seconds = seconds
        self.pauses.search()

    def _remove(self, name: str, found: list[Finding]) -> None:
        session, document = self._session, self._session.document
        session.apply(name, lambda watch: session.rendering(without(document, found, watch))(watch), lock=True)

    def _shorten(self, pauses: list[Finding]) -> None:
        document, seconds = self._session.document, self._seconds
        self._session.apply("Shortening pauses", lambda watch: shorten_pauses(document, pauses, seconds, watch))

    def _lengthen(self) -> None:
        document, before, seconds = self._session.document, self._focus.pause, self.added.value()
        self._session.apply("Lengthening a pause", lambda _: lengthen_pause(document, before, seconds))
