"""A document's waveform and spectrogram, at a cost that depends on the screen and not on the recording."""

import weakref

import numpy as np

from retake.audio import peaks
from retake.audio.recording import Recording
from retake.audio.spectra import window_size
from retake.edit.document import Document

TOP_HERTZ = 8000
_WINDOW_SECONDS = 0.024
_outlines: weakref.WeakKeyDictionary[Recording, np.ndarray] = weakref.WeakKeyDictionary()


def source_outline(recording: Recording) -> np.ndarray:
    """Slow the first time, so it is worth asking for ahead of drawing."""
    if recording not in _outlines:
        _outlines[recording] = peaks.outline(recording.samples, recording.format)
    return _outlines[recording]


def waveform(document: Document, start: int, stop: int, columns: int) -> np.ndarray:
    """At most `columns` rows of the lowest and highest sample."""
    if stop - start < 2 * peaks.BLOCK * columns:
        samples = document.read(start, stop)
        return peaks.narrow(np.column_stack([samples.min(axis=1), samples.max(axis=1)]), columns)
    recording = document.recording
    parts = [
        source_outline(recording)[first // peaks.BLOCK : round(last / peaks.BLOCK)]
        if samples is recording.samples
        else peaks.outline(samples[first:last], recording.format)
        for samples, first, last in document.pieces(start, stop)
    ]
    return peaks.narrow(np.concatenate(parts), columns)


def spectrogram(document: Document, start: int, stop: int, columns: int) -> np.ndarray:
    """(columns, bins) in decibels, from 0 Hz to TOP_HERTZ or as high as the recording goes."""
    size = window_size(_WINDOW_SECONDS, document.rate)
    windows = np.zeros((columns, document.recording.channels, size), np.float32)
    for column, window in enumerate(windows):
        first = start + round((column + 0.5) * (stop - start) / columns) - size // 2
        samples = document.read(first, first + size)
        window[:, max(-first, 0) :][:, : len(samples)] = samples.T
    bins = np.fft.rfft(windows * np.hanning(size).astype(np.float32))[..., : TOP_HERTZ * size // document.rate + 1]
    return 10 * np.log10(np.mean(np.abs(bins) ** 2, axis=1) * (4 / size) ** 2 + 1e-14)
