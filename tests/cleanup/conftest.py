from dataclasses import replace

import pytest

import retake
from retake.align.placement import spread
from retake.text.normalise.spoken import spoken_text


@pytest.fixture
def saying(short):
    """A document whose words follow each other with no pause."""

    def document(text):
        words = [replace(word, unsure=False) for word in spread(spoken_text(text), 0, short.length)]
        return retake.Document.aligned(short.recording, text, words)

    return document
