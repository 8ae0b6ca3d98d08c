import sys

import numpy as np
import psutil
import pytest

from retake.audio import peaks
from retake.display import pictures
from retake.document.overlay import with_take
from retake.document.patch import Take


def test_any_run_of_takes_renders_like_plain_array_surgery(short, assert_untouched):
    random = np.random.default_rng(0)
    source = short.read(0, short.length)
    for _ in range(30):
        document, expected = short, source
        for _ in range(8):
            start = int(random.integers(len(expected) - 1))
            if document.patches and random.random() < 0.3:  # touching an earlier patch
                start = min(document.patch_spans[0][random.integers(2)], len(expected) - 1)
            end = min(start + int(random.integers(1, 9000)), len(expected))
            samples = random.integers(-99, 99, (random.integers(1, 9000), 1)) / 32768
            document = with_take(document, range(0), Take(start, end, (samples,), (), "cut"))
            expected = np.concatenate([expected[:start], samples, expected[end:]])
        assert document.length == len(expected)
        np.testing.assert_array_equal(document.read(-5, document.length + 5), expected)
        np.testing.assert_array_equal(document.read(9000, 20_000), expected[9000:20_000])
        assert_untouched(source, expected, document.report())


def test_pictures_show_a_patch_where_it_lies(demo):
    tone = 0.99 * np.sin(2 * np.pi * 2000 / demo.rate * np.arange(16_000))[:, None]
    edited = with_take(demo, range(0), Take(160_000, 176_000, (tone,), (), "cut"))
    for columns in (100, 1000):
        highs = pictures.waveform(edited, 0, 320_000, columns)[:, 1]
        assert abs(np.flatnonzero(highs > 0.98).mean() / columns - 0.525) < 0.015
    for document in (demo, edited):  # from far off, in rows of two seconds
        highs = pictures.waveform(document, 2 * peaks.BLOCKS[-1], 9 * peaks.BLOCKS[-1], 7)[:, 1]
        assert np.flatnonzero(highs > 0.98).tolist() == [2] * (document is edited)
    column = pictures.spectrogram(edited, 0, 320_000, 100)[52]
    assert np.argmax(column) / (len(column) - 1) == 2000 / pictures.TOP_HERTZ


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's account of mapped files")
def test_a_spectrogram_leaves_none_of_the_recording_in_memory(demo):
    def resident():
        return sum(each.rss for each in psutil.Process().memory_maps() if demo.recording.digest in each.path)

    demo.read(0, demo.length)
    before = resident()
    pictures.spectrogram(demo, demo.rate, demo.length - demo.rate, 500)
    assert before - resident() > 0.9 * demo.recording.samples.nbytes
