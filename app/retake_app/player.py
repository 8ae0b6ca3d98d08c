"""Playing a document through the default output."""

from typing import Any

import numpy as np
import soxr
from PySide6.QtCore import QObject, QTimer, Signal

from retake.edit.document import Document
from retake.errors import RetakeError
from retake_app import system

_LATENCY_SECONDS = 0.15  # outlasts the longest call that a render makes without releasing the interpreter
_TICK_MILLISECONDS = 30


def _sounddevice() -> Any:
    try:
        import sounddevice
    except OSError as error:
        raise RetakeError(f"Playing needs PortAudio: {system.remedy(list(system.SOUND))}.") from error
    return sounddevice


class Feed:
    """A span of a document, handed out at the device's rate and channel count."""

    def __init__(self, document: Document, start: int, stop: int, rate: int, channels: int) -> None:
        self._document, self._at, self._stop, self._channels = document, start, stop, channels
        self._resampler = soxr.ResampleStream(document.rate, rate, channels) if rate != document.rate else None
        self._ready = np.zeros((0, channels), np.float32)
        self.delivered = 0

    def take(self, count: int) -> np.ndarray:
        """Fewer than `count` samples only at the end."""
        while len(self._ready) < count and self._at < self._stop:
            block = self._document.read(self._at, min(self._at + 4096, self._stop))
            self._at += 4096
            if block.shape[1] != self._channels:
                block = block.mean(axis=1, keepdims=True).repeat(self._channels, axis=1)
            block = np.ascontiguousarray(block, np.float32)
            if self._resampler:
                block = self._resampler.resample_chunk(block, last=self._at >= self._stop)
            self._ready = np.concatenate([self._ready, block])
        taken, self._ready = self._ready[:count], self._ready[count:]
        self.delivered += len(taken)
        return taken


class Player(QObject):
    moved = Signal(int)
    changed = Signal()  # started or stopped

    def __init__(self, backend: Any = None) -> None:
        """`backend` stands in for the sounddevice module."""
        super().__init__()
        self._backend = backend
        self._stream: Any = None
        self._timer = QTimer(self, interval=_TICK_MILLISECONDS)
        self._timer.timeout.connect(self._tick)

    @property
    def playing(self) -> bool:
        return self._stream is not None

    def play(self, document: Document, start: int, stop: int) -> None:
        self.stop()
        backend = self._backend or _sounddevice()
        start, stop = max(start, 0), min(stop, document.length)
        try:
            device = backend.query_devices(kind="output")
            rate, channels = int(device["default_samplerate"]), min(device["max_output_channels"], 2)
            feed = Feed(document, start, stop, rate, channels)

            def fill(output: np.ndarray, count: int, _time: object, _status: object) -> None:
                samples = feed.take(count)
                output[: len(samples)], output[len(samples) :] = samples, 0
                if len(samples) < count:
                    raise backend.CallbackStop

            stream = backend.OutputStream(rate, channels=channels, latency=_LATENCY_SECONDS, callback=fill)
            stream.start()
        except (backend.PortAudioError, ValueError) as error:
            raise RetakeError(f"Cannot play ({error}): connect speakers or headphones.") from error
        self._stream = stream
        self._position = lambda: start + round(max(feed.delivered / rate - stream.latency, 0) * document.rate)
        self._timer.start()
        self.changed.emit()

    def stop(self) -> None:
        if self._stream is not None:
            self._timer.stop()
            self._stream.close()
            self._stream = None
            self.changed.emit()

    def _tick(self) -> None:
        if self._stream.active:
            self.moved.emit(self._position())
        else:
            self.stop()
