"""The spectrogram of what is in view. It is computed on a worker, and the last one stays up meanwhile."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from retake.display import pictures
from retake.document.document import Document
from retake_app.work.worker import LatestWorker

_RANGE = 70  # decibels
_HEADROOM = 14  # from the loudest sample down to the brightest colour


def _shades(document: Document, start: int, stop: int, columns: int, track: int) -> np.ndarray:
    quietest = 20 * math.log10(pictures.full_scale(document, track)) - _HEADROOM - _RANGE
    decibels = pictures.spectrogram(document, start, stop, columns, track)
    return np.ascontiguousarray(((decibels.T - quietest) * (255 / _RANGE)).clip(0, 255), np.uint8)


class Spectrogram(pg.ImageItem):
    def __init__(self) -> None:
        super().__init__(axisOrder="row-major")
        self.worker = LatestWorker()
        self._document: Document | None = None

    def ask(self, document: Document, start: int, stop: int, columns: int, track: int, place: QRectF) -> None:
        def show(shades: np.ndarray) -> None:
            self.setImage(shades, autoLevels=False, rect=place)

        # After an edit the text and the waveform come first, and this would slow their painting by half.
        is_new, self._document = document is not self._document, document
        self.worker.ask(lambda: _shades(document, start, stop, columns, track), show, can_wait=is_new)

    def forget(self) -> None:
        self.worker.cancel()
        self._document = None
        self.clear()
