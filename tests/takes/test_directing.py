"""Directing new words: by their punctuation, and by Speed, Emphasis and Pitch."""

from dataclasses import replace

import numpy as np
import pytest

from retake import RetakeError
from retake.document.delivery import Delivery
from retake.takes.cues import cues_in
from retake.takes.outline import outline_of
from retake.text.typed import parse


@pytest.mark.parametrize(
    ("text", "rises"),
    [
        ("It rained. Is it cold? No.", True),
        ("It rained. Why's it cold? No.", False),
        ("It rained. It is cold. No.", False),
        ("It rained. Is it cold, then?", None),
    ],
)
def test_only_a_question_for_yes_or_no_rises(text, rises):
    assert cues_in(parse(text), range(4, 5)).rises is rises


@pytest.mark.parametrize("delivery", [Delivery(speed=2), Delivery(emphasis=-3), Delivery(pitch=float("nan"))])
def test_a_delivery_out_of_range_is_refused(delivery):
    with pytest.raises(RetakeError, match="Cannot speak"):
        delivery.check()


def test_an_outline_follows_the_pitch_and_is_blank_where_there_is_none(editor, short):
    patch = editor.retype(short, short.text.replace("young", "old")).patches[0]
    phase = np.cumsum(2 * np.pi * np.geomspace(100, 200, 8000) / short.rate)
    glide = 0.1 * sum(np.sin(k * phase) / k for k in range(1, 9))
    sound = np.append(glide, np.random.default_rng(0).normal(0, 0.02, 8000))[:, None]
    word = replace(patch.words[0], start=0, lengths=(4000, 4000, 8000))
    patch = replace(patch, samples=short.recording.format.from_float(sound), words=(word,))
    seconds, pitch = outline_of(patch, short.recording)
    assert seconds == 1
    np.testing.assert_allclose(pitch[1:15], np.linspace(0, 24, 32)[1:15], atol=0.5)
    assert np.isnan(pitch[17:]).all()
