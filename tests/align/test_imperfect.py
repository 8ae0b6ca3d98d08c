"""Recordings and texts that disagree, built from the demo, whose own alignment says where each word should be."""

import json
import subprocess
import sys
from itertools import pairwise

import numpy as np
import psutil
import pytest
import soundfile

import retake
from retake.align.cutting.anchors import best_chain
from retake.align.cutting.spotting import Anchor
from retake.align.recording import align_recording
from retake.audio.files.decode import load_recording
from retake.errors import Cancelled

RATE = 16_000
ABSENT = "bring six spoons of fresh snow peas five thick slabs of blue cheese and maybe a snack for your brother"


class Episode:
    def __init__(self, demo, path):
        self.demo, self.path = demo, path
        self.samples, self.texts, self.times = np.zeros(0), [], []

    def sound(self, samples):
        """Returns its span."""
        self.samples = np.r_[self.samples, samples]
        return len(self.samples) - len(samples), len(self.samples)

    def reading(self, typed=True):
        start, stop = self.sound(self.demo.read(0, self.demo.length)[:, 0])
        if typed:
            self.texts += [word.text for word in self.demo.words]
            self.times += [(start + word.start, start + word.end) for word in self.demo.words]
        return start, stop

    def babble(self, readings):
        """Speech that no text matches."""
        return self.sound(np.tile(self.demo.read(0, self.demo.length)[::-1, 0], readings))

    def retype(self, start, stop, text):
        """Returns the indices of the words typed, which the audio does not say."""
        words = text.split()
        self.texts[start:stop], self.times[start:stop] = words, [None] * len(words)
        return range(start, start + len(words))

    def save(self):
        soundfile.write(self.path, self.samples, RATE)
        return self.path

    def align(self):
        words, gaps = align_recording(load_recording(self.save()), self.texts)
        spans = sorted([*((word.start, word.end) for word in words), *gaps])
        assert all(a.end <= b.start for a, b in pairwise(words))
        assert all(a[1] <= b[0] for a, b in pairwise(spans))
        self.assert_unmoved([(word.start, word.end) for word in words])
        return words, gaps

    def assert_unmoved(self, found):
        errors = [np.subtract(span, true) for span, true in zip(found, self.times, strict=True) if true]
        assert np.mean(np.abs(errors).max(axis=1) <= 0.1 * RATE) >= 0.97
        assert np.abs(errors).max() < 0.4 * RATE


@pytest.fixture
def episode(demo, tmp_path):
    assert demo.rate == RATE
    return Episode(demo, tmp_path / "episode.wav")


def share_in(gaps, start, stop):
    return sum(max(min(stop, b) - max(start, a), 0) for a, b in gaps) / (stop - start)


def music(seconds):
    beat = np.arange(RATE // 2) / RATE
    notes = 220 * 2 ** (np.random.default_rng(0).choice([0, 3, 5, 7, 10], (2 * seconds, 3, 1)) / 12)
    return 0.03 * sum(np.sin(2 * np.pi * n * notes * beat) * np.exp(-3 * beat) / n for n in (1, 2, 3)).sum(1).ravel()


def laughter():
    """Breathy bursts of "ha", five a second, on a falling pitch."""
    time = np.arange(2 * RATE) / RATE
    phase = 2 * np.pi * np.cumsum(260 - 40 * time) / RATE
    voice = sum(np.sin(n * phase) * np.exp(-(((n - 4) / 3) ** 2)) for n in range(1, 12))
    return 0.04 * (voice + np.random.default_rng(0).normal(size=len(time))) * np.sin(5 * np.pi * time) ** 2


def test_music_and_laughter_take_no_words(episode):
    episode.sound(music(20))
    episode.reading()
    laugh = episode.sound(laughter())
    episode.reading()
    words, gaps = episode.align()
    assert np.mean([word.unsure for word in words]) < 0.03
    assert share_in(gaps, *laugh) > 0.5


def test_a_wrong_word_is_unsure_and_lies_over_what_was_said(episode):
    episode.reading()
    index = episode.texts.index("selfish")
    said = episode.times[index]
    episode.retype(index, index + 1, "marmalade")
    words, _ = episode.align()
    assert words[index].unsure
    assert share_in([(words[index].start, words[index].end)], *said) > 0.6


def test_speech_with_no_text_is_a_gap(episode):
    episode.reading()
    missing = episode.times[25][0], episode.times[39][1]
    episode.retype(25, 40, "")
    assert share_in(episode.align()[1], *missing) > 0.85


@pytest.mark.parametrize(("place", "copies"), [(0, 1), (22, 1), (22, 15), (71, 1)])
def test_text_with_no_speech_is_unsure_and_takes_no_time(episode, place, copies):
    episode.reading()
    absent = episode.retype(place, place, f"{ABSENT} " * copies)
    words, _ = episode.align()
    assert all(words[index].unsure for index in absent)
    assert sum(words[index].end - words[index].start for index in absent) < 0.2 * RATE


def test_a_passage_read_twice_is_a_gap_once(episode):
    start, stop = episode.demo.words[22].start, episode.demo.words[43].end
    samples = episode.demo.read(0, episode.demo.length)[:, 0]
    episode.sound(np.r_[samples[:stop], samples[start:]])
    words, gaps = align_recording(load_recording(episode.save()), [word.text for word in episode.demo.words])
    shifts = np.array([word.start - alone.start for word, alone in zip(words, episode.demo.words, strict=True)])
    assert np.minimum(np.abs(shifts), np.abs(shifts - (stop - start))).max() < 0.15 * RATE
    assert sum(b - a for a, b in gaps) == pytest.approx(stop - start, rel=0.15)


def test_minutes_with_no_text_are_a_gap(episode):
    episode.reading()
    untyped = episode.babble(3)
    episode.reading()
    assert share_in(episode.align()[1], *untyped) > 0.85


def test_a_long_recording_aligns_from_a_script_with_no_main_guard(episode, tmp_path):
    for _ in range(8):
        episode.reading()
    for index in range(500, 0, -45):
        episode.retype(index, index + 1, "marmalade" if index % 2 else "")
    (tmp_path / "script.py").write_text(
        "import retake, sys\n"
        "print([[word.start, word.end] for word in retake.open_document(*sys.argv[1:], speakers=1).words])\n"
    )
    command = [sys.executable, tmp_path / "script.py", episode.save(), " ".join(episode.texts)]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert not finished.stderr
    episode.assert_unmoved(json.loads(finished.stdout))


def test_a_cancel_leaves_no_worker(episode):
    for _ in range(8):
        episode.reading()

    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        align_recording(load_recording(episode.save()), episode.texts, cancel)
    assert not [child for child in psutil.Process().children() if "LokyProcess" in " ".join(child.cmdline())]


@pytest.mark.parametrize(("readings", "copies"), [(1, 3), (4, 25)])
def test_the_transcript_of_another_recording_is_refused_as_that(episode, readings, copies):
    for _ in range(readings):
        episode.reading()
    with pytest.raises(retake.RetakeError, match="some other recording"):
        retake.open_document(episode.save(), f"{ABSENT} " * copies)


def test_anchors_that_are_out_of_order_or_off_the_pace_are_dropped():
    true = [Anchor(100 * n, 70 * n, 24) for n in range(1, 6)]
    false = [Anchor(150, 400, 32), Anchor(300, 145, 24), Anchor(450, 20, 32)]
    assert best_chain([*false, *true], Anchor(600, 420, 0))[1:-1] == true
