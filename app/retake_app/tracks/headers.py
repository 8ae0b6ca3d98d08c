"""The column of headers beside the timeline, each level with its lane."""

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QFrame

from retake_app.look.widgets import elided, label, styled
from retake_app.timeline.plot import Plot
from retake_app.tracks.header import Header
from retake_app.work.session import Session

_WIDTH_CHARACTERS = 28


class Headers(QFrame):
    """Hidden when there is only one track."""

    def __init__(self, session: Session, plot: Plot) -> None:
        super().__init__()
        styled(self, "headers")
        self.setFixedWidth(_WIDTH_CHARACTERS * self.fontMetrics().horizontalAdvance("x"))
        self._session, self._plot = session, plot
        self.headers: list[Header] = []
        self._spectrum = label(role="faint")
        self._spectrum.setParent(self)
        self._shown: object = None
        plot.view_changed.connect(self._show)
        self.hide()

    def _show(self) -> None:
        document, lanes = self._plot.document, self._plot.lanes
        tracks = document.tracks if document and len(document.tracks) > 1 else ()
        if (wanted := (tracks, lanes.boxes, lanes.colours, self._plot.analysed)) == self._shown:
            return
        self._shown = wanted
        while len(self.headers) > len(tracks):
            self.headers.pop().deleteLater()
        while len(self.headers) < len(tracks):
            self.headers.append(Header(self._session, len(self.headers)))
            self.headers[-1].setParent(self)
        for header, track, (top, height), colour in zip(self.headers, tracks, lanes.boxes, lanes.colours, strict=False):
            header.show_track(track, colour)
            y = self._plot.mapFromScene(self._plot.box.mapToScene(QPointF(0, top))).y()
            header.setGeometry(0, y, self.width() - 1, round(height))
            header.show()
        if tracks:
            self._spectrum.setText(f"Spectrum of {elided(self, tracks[self._plot.analysed].name, 16)}")
            self._spectrum.setGeometry(self.headers[-1].geometry().translated(12, self.headers[-1].height()))
        self.setVisible(bool(tracks))
