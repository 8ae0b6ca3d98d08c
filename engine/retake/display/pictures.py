"""A document's waveform and spectrogram, at a cost that depends on the screen and not on the recording."""

import weakref

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from retake.audio import peaks
from retake.audio.recording import Recording
from retake.audio.spectra import window_size
from retake.audio.stream import releasing
from retake.document.document import Document
from retake.document.patch import Patch

TOP_HERTZ = 8000
_WINDOW_SECONDS = 0.024
_COLUMNS_HELD = 64  # the system may map megabytes of the recording for each
_outlines: weakref.WeakKeyDictionary[Recording | Patch, list[np.ndarray]] = weakref.WeakKeyDictionary()


def _outlines_of(owner: Recording | Patch, document: Document) -> list[np.ndarray]:
    if owner not in _outlines:
        _outlines[owner] = peaks.outlines(owner.samples, document.recording.format, releasing(document.recording))
    return _outlines[owner]


def prepare(document: Document) -> None:
    """Do the slow part of drawing ahead of time."""
    for owner, _, _ in document.pieces(0, document.length):
        _outlines_of(owner, document)


def full_scale(document: Document) -> float:
    """The source's peak, unless that is a stray thump far above the speech. Never quite zero."""
    _, fine, coarse = _outlines_of(document.recording, document)
    usual = np.quantile(np.abs(fine[:: 1 + len(fine) // 1000]), 0.9)
    return max(float(min(np.abs(coarse).max(), 3 * usual)), 1e-4)


def waveform(document: Document, start: int, stop: int, columns: int) -> np.ndarray:
    """At most `columns` rows of the lowest and highest sample; a row for each sample if there are fewer."""
    columns = min(columns, stop - start)
    level = sum(block * columns <= stop - start for block in peaks.BLOCKS) - 1
    if level < 0:
        edges = np.arange(columns) * (stop - start) // columns
        return peaks.extremes(document.render(start, stop), document.recording.format, edges)
    block, at, parts = peaks.BLOCKS[level], start, []
    for owner, first, last in document.pieces(start, stop):
        # Rows are counted on the output's grid, so that rounding does not add up from edit to edit.
        if count := (at + last - first) // block - at // block:
            parts.append(_outlines_of(owner, document)[level][first // block :][:count])
        at += last - first
    rows = np.concatenate(parts)
    return peaks.merged(rows, np.arange(columns) * len(rows) // columns)


def spectrogram(document: Document, start: int, stop: int, columns: int) -> np.ndarray:
    """(columns, bins) in decibels, from 0 Hz to TOP_HERTZ or as high as the recording goes."""
    size = window_size(_WINDOW_SECONDS, document.rate)
    firsts = start + ((np.arange(columns) + 0.5) * (stop - start) / columns).astype(int) - size // 2
    windows = np.zeros((columns, document.recording.channels, size), document.recording.samples.dtype)
    wanted, at = np.ones(columns, bool), start
    for owner, first, last in document.pieces(start, stop):
        inside = (firsts >= at) & (firsts + size <= at + last - first)
        whole = np.flatnonzero(inside)
        for done in range(0, len(whole), _COLUMNS_HELD):
            chosen = whole[done : done + _COLUMNS_HELD]
            windows[chosen] = sliding_window_view(owner.samples, size, axis=0)[firsts[chosen] - at + first]
            document.recording.release()
        wanted &= ~inside
        at += last - first
    for column in np.flatnonzero(wanted):  # those that lie across a join, or an end of the view
        samples = document.render(firsts[column], firsts[column] + size)
        windows[column][:, max(-firsts[column], 0) :][:, : len(samples)] = samples.T
    weighted = (document.recording.format.to_float(windows) * np.hanning(size)).astype(np.float32)
    bins = np.fft.rfft(weighted)[..., : TOP_HERTZ * size // document.rate + 1]
    return 10 * np.log10(np.mean(np.abs(bins) ** 2, axis=1) * (4 / size) ** 2 + 1e-14)
