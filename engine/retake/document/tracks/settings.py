"""The changes that a user makes to tracks. None changes a stored sample."""

from dataclasses import replace
from typing import Any

from retake.align.words import Word, untangled
from retake.audio.enhance.denoise import check_strength
from retake.audio.enhance.levels import speaker_gains
from retake.audio.mix import mix, offsets_of
from retake.audio.time import to_samples
from retake.document.document import Document
from retake.document.tracks.mixer import stretches_on
from retake.document.tracks.track import HIGHEST_GAIN, LOWEST_GAIN
from retake.errors import RetakeError
from retake.progress import Progress, unwatched

FARTHEST_SLIDE_SECONDS = 3600


def with_track(document: Document, track: int, **changes: Any) -> Document:
    """`changes` are fields of `Track`."""
    changed = replace(document.tracks[track], **changes)
    if not changed.name.strip():
        raise RetakeError("A track needs a name: type one.")
    if not LOWEST_GAIN <= changed.gain <= HIGHEST_GAIN:
        raise RetakeError(f"Cannot set a gain of {changed.gain:g} dB: give {LOWEST_GAIN:g} to {HIGHEST_GAIN:g}.")
    check_strength(changed.denoise)
    changed = replace(changed, name=" ".join(changed.name.split()))
    return replace(document, tracks=(*document.tracks[:track], changed, *document.tracks[track + 1 :]))


def level_speakers(document: Document, progress: Progress = unwatched) -> Document:
    """With a gain for each speaker that brings all to one loudness."""
    turns = []
    for track in range(len(document.tracks)):
        own = document.renderer_of(track)
        turns += [(own.read, own.rate, *each) for each in stretches_on(document.words, track, document.rate, own.rate)]
    gains = speaker_gains(turns, progress)
    return replace(document, levels=tuple(gains.get(speaker, 0.0) for speaker in range(max(gains, default=0) + 1)))


def without_levels(document: Document) -> Document:
    return replace(document, levels=())


def _unsqueezed(word: Word) -> Word:
    if word.reach == (0, 0):
        return word
    (start, end), count = word.heard, len(word.phones)
    lengths = tuple((end - start + phone) // count for phone in range(count))
    return replace(word, start=start, lengths=lengths, reach=(0, 0))


def slide(document: Document, track: int, seconds: float) -> Document:
    """With a track, and its words, that much later than they are now."""
    if not abs(seconds) <= FARTHEST_SLIDE_SECONDS:
        raise RetakeError(f"Cannot slide a track by {seconds:g} seconds: give up to {FARTHEST_SLIDE_SECONDS}.")
    if len(document.tracks) == 1:
        raise RetakeError("There is no other track to line this one up with: open several files together.")
    if document.edits:
        raise RetakeError("Edits hold the tracks as they lie now: undo or revert the edits, then slide.")
    before = offsets_of(document.recording)
    recording = mix(
        document.sources, [at + to_samples(seconds, document.rate) * (n == track) for n, at in enumerate(before)]
    )
    moves = [now - was for now, was in zip(offsets_of(recording), before, strict=True)]
    words = untangled([_unsqueezed(word).moved(moves[word.track]) for word in document.source_words])
    rest = moves[track - 1]  # any other track's
    return replace(
        document,
        recording=recording,
        source_words=tuple(words),
        gaps=tuple((max(start + rest, 0), end + rest) for start, end in document.gaps if end + rest > 0),
        chapters=tuple(each._replace(start=each.start and max(each.start + rest, 0)) for each in document.chapters),
    )
