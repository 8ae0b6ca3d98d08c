"""Waveform, spectrogram and words on one time axis."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, QTimer, Signal

from retake.align.timings import time_tokens
from retake.audio.time import to_samples
from retake.edit import pictures
from retake.edit.document import Document
from retake_app import theme
from retake_app.word_lane import WordLane

_FIRST_VIEW_SECONDS = 7.5
_NARROWEST_SECONDS = 0.05
_SPECTROGRAM_RANGE = 70  # decibels


def clock(seconds: float, decimals: int = 0) -> str:
    minutes, rest = divmod(round(seconds, decimals), 60)
    hours, minutes = divmod(int(minutes), 60)
    tail = f"{rest:0{3 + decimals if decimals else 2}.{decimals}f}"
    return f"{hours}:{minutes:02}:{tail}" if hours else f"{minutes}:{tail}"


class _ClockAxis(pg.AxisItem):
    def tickStrings(self, values: list[float], _scale: float, spacing: float) -> list[str]:
        return [clock(value, max(math.ceil(-math.log10(spacing)), 0)) for value in values]


class Timeline(pg.GraphicsLayoutWidget):
    clicked = Signal(int, bool)  # the sample, and whether the click was on the words

    def __init__(self) -> None:
        super().__init__()
        self.setBackground(theme.BACKGROUND)
        self.setAccessibleName("Timeline")
        self.ci.setSpacing(2)
        self._document: Document | None = None
        self.waveform, self.spectrogram = self._add_view(0, 2), self._add_view(1, 3)
        self.words = self._add_view(2, 0, axisItems={"bottom": _ClockAxis("bottom", textPen=theme.FAINT)})
        self.words.showAxis("bottom")
        self.words.setFixedHeight(64)
        self.words.setYRange(0, 1, padding=0)
        self.spectrogram.setYRange(0, 1, padding=0)
        self._views = (self.waveform, self.spectrogram, self.words)
        self._curve = pg.PlotCurveItem(pen=theme.WAVE)
        self._image = pg.ImageItem(colorMap=pg.colormap.get("magma"))
        self._lane = WordLane()
        for view, item in zip(self._views, (self._curve, self._image, self._lane), strict=True):
            view.addItem(item)
        self.spectrogram.setXLink(self.waveform)
        self.words.setXLink(self.waveform)
        self._marks: list[tuple[pg.PlotItem, pg.LinearRegionItem]] = []
        self._selection = [self._add_region(view, theme.SELECTION) for view in self._views]
        self._playheads = [view.addLine(x=0, z=20, pen=theme.PLAYHEAD) for view in self._views]
        self._redraw = QTimer(self, singleShot=True, interval=0)  # once, however many views moved
        self._redraw.timeout.connect(self._draw)
        self.waveform.sigXRangeChanged.connect(lambda *_: self._redraw.start())
        self.waveform.vb.sigResized.connect(lambda *_: self._redraw.start())
        self.scene().sigMouseClicked.connect(self._on_click)

    def _add_view(self, row: int, stretch: int, **options: Any) -> pg.PlotItem:
        view = self.addPlot(row=row, col=0, enableMenu=False, **options)
        view.hideAxis("left")
        view.hideAxis("bottom")
        view.hideButtons()
        view.setMouseEnabled(x=True, y=False)
        view.disableAutoRange()
        self.ci.layout.setRowStretchFactor(row, stretch)
        return view

    def _add_region(self, view: pg.PlotItem, colour: str) -> pg.LinearRegionItem:
        region = pg.LinearRegionItem((0, 0), movable=False, brush=theme.tint(colour, 55), pen=colour)
        region.setZValue(10)
        view.addItem(region, ignoreBounds=True)
        return region

    def marks_in(self, view: pg.PlotItem) -> list[tuple[float, float]]:
        """The edits marked in one of the three views, in seconds."""
        return [region.getRegion() for owner, region in self._marks if owner is view]

    def show_document(self, document: Document) -> None:
        fresh = self._document is None or self._document.recording is not document.recording
        self._document = document
        self._lane.show_tokens(time_tokens(document.text, document.words, document.rate))
        for view, region in self._marks:
            view.removeItem(region)
        self._marks = []
        seconds = document.length / document.rate
        for view in self._views:
            view.setLimits(xMin=0, xMax=seconds, minXRange=min(_NARROWEST_SECONDS, seconds))
            for start, end in document.patch_spans:
                self._marks.append((view, self._add_region(view, theme.EDIT)))
                self._marks[-1][1].setRegion((start / document.rate, end / document.rate))
        if fresh:
            self._peak = max(float(np.abs(pictures.source_outline(document.recording)).max()), 1e-4)
            self.waveform.setYRange(-self._peak, self._peak)
            self.waveform.setXRange(0, _FIRST_VIEW_SECONDS, padding=0)
        self.select(0, 0)
        self._redraw.start()

    def select(self, start: int, end: int) -> None:
        for region in self._selection:
            region.setRegion((self._seconds(start), self._seconds(end)))
            region.setVisible(end > start)

    def go_to(self, sample: int, lead: float = 0.35) -> None:
        """Move the playhead. If it leaves the view, scroll so that it is `lead` of the way across."""
        at = self._seconds(sample)
        for playhead in self._playheads:
            playhead.setValue(at)
        left, right = self.waveform.viewRange()[0]
        if not left <= at <= left + 0.95 * (right - left):
            self.waveform.setXRange(at - lead * (right - left), at + (1 - lead) * (right - left), padding=0)

    def zoom(self, factor: float) -> None:
        left, right = self.waveform.viewRange()[0]
        about = float(np.clip(self._playheads[0].value(), left, right))
        self.waveform.setXRange(about - (about - left) / factor, about + (right - about) / factor, padding=0)

    def _seconds(self, sample: int) -> float:
        return sample / self._document.rate if self._document else 0.0

    def _draw(self) -> None:
        if (document := self._document) is None:
            return
        left, right = self.waveform.viewRange()[0]
        start, stop = (
            max(to_samples(left, document.rate), 0),
            min(to_samples(right, document.rate), document.length),
        )
        if stop <= start:
            return
        columns = max(int(self.waveform.vb.width()), 16)
        extremes = pictures.waveform(document, start, stop, columns)
        left, right = self._seconds(start), self._seconds(stop)
        self._curve.setData(np.linspace(left, right, len(extremes)).repeat(2), extremes.ravel())
        loudest = 20 * math.log10(self._peak) - 10
        levels = (loudest - _SPECTROGRAM_RANGE, loudest)
        self._image.setImage(pictures.spectrogram(document, start, stop, columns), levels=levels)
        self._image.setRect(QRectF(left, 0, right - left, 1))

    def _on_click(self, event: Any) -> None:
        if self._document and event.button() == Qt.MouseButton.LeftButton:
            sample = to_samples(self.waveform.vb.mapSceneToView(event.scenePos()).x(), self._document.rate)
            on_words = self.words.vb.sceneBoundingRect().contains(event.scenePos())
            self.clicked.emit(int(np.clip(sample, 0, self._document.length)), on_words)
