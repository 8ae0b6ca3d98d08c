"""A document's waveform and spectrogram, at a cost that depends on the screen and not on the recording."""

import weakref

import numpy as np

from retake.audio import peaks
from retake.audio.mix import at_rate
from retake.audio.recording import Recording
from retake.audio.spectra import window_size
from retake.audio.stream import releasing
from retake.document.document import Document
from retake.document.music.clip import Cue
from retake.document.music.score import seam_length
from retake.document.patch import Patch
from retake.document.tracks.renderer import Renderer
from retake.document.tracks.stem import Stem

TOP_HERTZ = 8000
_WINDOW_SECONDS = 0.024
_COLUMNS_HELD = 64  # the system may map megabytes of the recording for each
_outlines: weakref.WeakKeyDictionary[Recording | Patch, list[np.ndarray]] = weakref.WeakKeyDictionary()
_wholes: weakref.WeakKeyDictionary[Renderer, np.ndarray] = weakref.WeakKeyDictionary()


def _outlines_of(owner: Recording | Patch, recording: Recording) -> list[np.ndarray]:
    if owner not in _outlines and len(owner.samples):
        _outlines[owner] = peaks.outlines(owner.samples, recording.format, releasing(recording))
    return _outlines.get(owner, [])


def _outline(stem: Stem, start: int, stop: int, level: int) -> np.ndarray:
    block, at, parts = peaks.BLOCKS[level], start, [np.zeros((0, 2), np.float32)]
    for owner, first, last in stem.clips(start, stop):
        # Rows are counted on the output's grid, so that rounding does not add up from edit to edit.
        if count := (at + last - first) // block - at // block:
            rows = np.zeros((count, 2), np.float32) if owner is None else _outlines_of(owner, stem.recording)[level]
            parts.append(rows[first // block :][:count])
        at += last - first
    return np.concatenate(parts)


def _whole_outline(stem: Stem) -> np.ndarray:
    """The coarsest. It is kept, since a view of the whole episode would pass over every edit at each drawing."""
    if stem.renderer not in _wholes:
        _wholes[stem.renderer] = _outline(stem, 0, stem.length, len(peaks.BLOCKS) - 1)
    return _wholes[stem.renderer]


def _lane(document: Document, track: int, start: int, stop: int) -> tuple[Renderer, int, int]:
    """A track, and a span of the document on its clock."""
    lane = document.renderer_of(track)
    first, last = (at_rate(edge, document.rate, lane.rate) for edge in (start, stop))
    return lane, min(first, lane.length - 1), min(max(last, first + 1), lane.length)


def prepare(document: Document) -> None:
    """Do the slow part of drawing ahead of time."""
    for stem in map(document.plain.stem, range(len(document.tracks))):
        _outlines_of(stem.recording, stem.recording)
        for patch in stem.renderer.patches:
            _outlines_of(patch, stem.recording)
        _whole_outline(stem)
    for cue in document.cues:
        _outlines_of(cue.clip.source, cue.clip.source)


def full_scale(document: Document, track: int = 0) -> float:
    """The source's peak, unless that is a stray thump far above the speech. Never quite zero."""
    recording = document.sources[track]
    _, fine, coarse = _outlines_of(recording, recording)
    # A speaker may be silent for most of a track of their own.
    usual = np.quantile(np.abs(fine[:: 1 + len(fine) // 1000]), 0.9 if len(document.tracks) == 1 else 0.99)
    return max(float(min(np.abs(coarse).max(), 3 * usual)), 1e-4)


def waveform(document: Document, start: int, stop: int, columns: int, track: int = 0) -> np.ndarray:
    """At most `columns` rows of the lowest and highest sample; a row for each sample if there are fewer."""
    lane, start, stop = _lane(document, track, start, stop)
    columns = min(columns, stop - start)
    level = sum(block * columns <= stop - start for block in peaks.BLOCKS) - 1
    if level < 0:
        edges = np.arange(columns) * (stop - start) // columns
        return peaks.extremes(lane.render(start, stop), lane.recording.format, edges)
    stem, coarsest = document.plain.stem(track), peaks.BLOCKS[-1]
    is_far = peaks.BLOCKS[level] == coarsest
    rows = _whole_outline(stem)[start // coarsest : stop // coarsest] if is_far else _outline(stem, start, stop, level)
    return peaks.merged(rows, np.arange(columns) * len(rows) // columns)


def music_heights(document: Document, cue: Cue, edges: np.ndarray) -> np.ndarray:
    """The file's peak from each of these samples of the output to the next, as a share of its highest."""
    clip, scale = cue.clip, cue.clip.source.rate / document.rate
    level = max(sum(block <= (edges[1] - edges[0]) * scale for block in peaks.BLOCKS) - 1, 0)
    outlines, length = _outlines_of(clip.source, clip.source), clip.last - clip.first
    period = length - seam_length(length, clip.source.rate) * (cue.end - cue.start > clip.length_at(document.rate))
    rows = (clip.first + (edges[:-1] - cue.start) * scale % period).astype(int) // peaks.BLOCKS[level]
    return np.abs(outlines[level].take(rows, 0, mode="clip")).max(axis=1) / max(np.abs(outlines[-1]).max(), 1e-4)


def spectrogram(document: Document, start: int, stop: int, columns: int, track: int = 0) -> np.ndarray:
    """(columns, bins) in decibels, from 0 Hz to TOP_HERTZ or as high as the recording goes."""
    lane, start, stop = _lane(document, track, start, stop)
    size = window_size(_WINDOW_SECONDS, lane.rate)
    firsts = start + ((np.arange(columns) + 0.5) * (stop - start) / columns).astype(int) - size // 2
    windows = np.zeros((columns, lane.recording.channels, size), lane.recording.samples.dtype)
    wanted, at = np.ones(columns, bool), start
    for owner, first, last in lane.pieces(start, stop):
        inside = (firsts >= at) & (firsts + size <= at + last - first)
        whole = np.flatnonzero(inside)
        for done in range(0, len(whole), _COLUMNS_HELD):
            chosen = whole[done : done + _COLUMNS_HELD]
            windows[chosen] = [owner.samples[begins : begins + size].T for begins in firsts[chosen] - at + first]
            lane.recording.release()
        wanted &= ~inside
        at += last - first
    for column in np.flatnonzero(wanted):  # those that lie across a join, or an end of the view
        samples = lane.render(firsts[column], firsts[column] + size)
        windows[column][:, max(-firsts[column], 0) :][:, : len(samples)] = samples.T
    weighted = lane.recording.format.to_float(windows) * np.hanning(size)  # NumPy's rfft is slower on single precision
    bins = np.fft.rfft(weighted)[..., : TOP_HERTZ * size // lane.rate + 1]
    return 10 * np.log10(np.mean(np.abs(bins) ** 2, axis=1) * (4 / size) ** 2 + 1e-14)
