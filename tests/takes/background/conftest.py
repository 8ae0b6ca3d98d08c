from dataclasses import replace

import numpy as np
import pytest

from retake.audio.formats import DOUBLE


@pytest.fixture(scope="session")
def speech(demo):
    return demo.read(0, demo.length)[:, 0]


@pytest.fixture(scope="session")
def sounding(demo):
    """The demo's words over other samples."""

    def document(samples):
        samples = samples.reshape(len(samples), -1)
        return replace(
            demo, recording=replace(demo.recording, samples=samples, format=DOUBLE, digest=str(samples.std()))
        )

    return document


@pytest.fixture(scope="session")
def under(speech):
    return lambda sound, decibels=14: sound * speech.std() / sound.std() * 10 ** (-decibels / 20)


@pytest.fixture(scope="session")
def chord(demo, under):
    time = np.arange(demo.length) / demo.rate
    return under(sum(np.sin(2 * np.pi * hertz * time) for hertz in (262, 392, 659, 1319)))
