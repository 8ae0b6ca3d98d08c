"""The speech without its background, as a recording and a document that the rest of an edit takes for real ones."""

from dataclasses import replace
from functools import lru_cache
from typing import cast

import numpy as np

from retake.audio.enhance.denoise import denoised
from retake.audio.mix import Computed
from retake.audio.recording import Recording
from retake.audio.time import to_samples
from retake.document.document import Document

_STRENGTH = 40.0  # decibels
_HEARD_SECONDS = 4.0  # an edit reads no further than this on each side


@lru_cache(2)
def speech_of(recording: Recording) -> Recording:
    """Only what is read of it is separated."""
    read = denoised(recording.read, recording.length, recording.rate, _STRENGTH)
    samples = Computed(
        lambda start, stop: recording.format.from_float(read(start, stop)),
        (recording.length, recording.channels),
        recording.samples.dtype,
    )
    return replace(recording, samples=cast(np.ndarray, samples), digest=f"{recording.digest}-speech")


def without_bed(document: Document, start: int, end: int) -> Document:
    """With only speech in its source, and in its edits near this span."""
    speech, reach = speech_of(document.recording), to_samples(_HEARD_SECONDS, document.rate)
    read = denoised(document.read, document.length, document.rate, _STRENGTH)
    edits = list(document.edits)
    for index in range(document.patch_from(start - reach), min(document.patch_from(end + reach) + 1, len(edits))):
        if document.patch_spans[index][0] < end + reach:
            patch = replace(edits[index].patch, samples=speech.format.from_float(read(*document.patch_spans[index])))
            edits[index] = replace(edits[index], patches=(patch,), chosen=0)
    return replace(document, recording=speech, edits=tuple(edits))
