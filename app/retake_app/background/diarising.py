"""Looking for a document's speakers."""

from functools import partial

from retake.audio.mix import parts_of
from retake.document.document import Document
from retake.document.opening.diarisation import Diarisation, with_diarisation
from retake.progress import Progress
from retake_app.work.loading import link_torch
from retake_app.work.state import Amendment


def diarise(document: Document, count: int | None, progress: Progress) -> Amendment:
    link_torch()
    from retake.align.speakers.finding import find_speakers  # slow to import

    tracks, words = [part.placed for part in parts_of(document.recording)], document.source_words
    found = find_speakers(tracks, words, document.text, count, progress)
    return partial(with_diarisation, diarisation=Diarisation(words, found.of_words, found.names))
