import os
import sys
from itertools import pairwise

import numpy as np
import pytest
import soundfile

import retake
from retake.align.recognise import recognise


def test_words_and_phones_are_in_order(short):
    assert [word.text for word in short.words] == ["he", "was", "not", "an", "ill", "disposed", "young", "man"]
    assert all(a.end <= b.start for a, b in pairwise(short.words))
    assert short.words[-1].phones == ("M", "AE1", "N")
    assert short.words[-1].start / short.rate == pytest.approx(2.33, abs=0.05)


def test_rate_level_and_channels_do_not_move_the_words(short, write_clip):
    other = retake.open_document(write_clip(rate=44_100, subtype="FLOAT", gains=(0.01, -0.01)), short.text)
    for word, same in zip(short.words, other.words, strict=True):
        assert same.start / 44_100 == pytest.approx(word.start / 16_000, abs=0.04)


def test_a_word_outside_the_dictionary_aligns(clip, short):
    document = retake.open_document(clip, "he was not an ill disposed yungg man")
    assert document.words[6].start == pytest.approx(short.words[6].start, abs=800)


def test_a_long_recording_with_a_long_silence(demo, tmp_path):
    samples = demo.read(0, demo.length)
    silence = np.random.default_rng(0).normal(0, 1e-3, (40 * demo.rate, 1))
    soundfile.write(tmp_path / "long.wav", np.concatenate([samples, samples, silence, samples, silence]), demo.rate)
    document = retake.open_document(tmp_path / "long.wav", " ".join([demo.text] * 3))
    offsets = (0, len(samples), 2 * len(samples) + len(silence))
    expected = [word.start + offset for offset in offsets for word in demo.words]
    assert np.abs(np.array([word.start for word in document.words]) - expected).max() < 0.15 * demo.rate


@pytest.mark.parametrize(
    "text", ["six spoons of fresh snow peas and five thick slabs of cheese", "word " * 500, "man", "", "?!"]
)
def test_the_wrong_transcript_is_refused(clip, text):
    with pytest.raises(retake.RetakeError, match="transcript"):
        retake.open_document(clip, text)


def test_the_recogniser_drafts_a_transcript(short):
    assert "young man" in recognise(short.recording)


def test_a_missing_mfa_names_the_remedy(clip, clip_text, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(retake.RetakeError, match="conda install"):
        retake.open_document(clip, clip_text, aligner="mfa")


FAKE_MFA = """
import sys
from pathlib import Path
from praatio import textgrid
_, _, corpus, dictionary, _, out = sys.argv[:6]
entries = dict(line.split("\\t") for line in reversed(Path(dictionary).read_text().splitlines()))
words, phones = [], []
for name in Path(corpus, "speech.lab").read_text().split():
    first = len(phones)
    phones += [((first + i) / 10, (first + i + 1) / 10, p) for i, p in enumerate(entries[name].split())]
    words.append((first / 10, len(phones) / 10, name))
grid = textgrid.Textgrid()
grid.addTier(textgrid.IntervalTier("words", words, 0, 3))
grid.addTier(textgrid.IntervalTier("phones", phones, 0, 3))
Path(out).mkdir()
grid.save(f"{out}/speech.TextGrid", "long_textgrid", True)
"""


@pytest.fixture
def stand_in_mfa(tmp_path, monkeypatch):
    def install(source):
        (tmp_path / "mfa").write_text(f"#!{sys.executable}\n{source}")
        (tmp_path / "mfa").chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    return install


def test_mfa_s_textgrid_is_read(clip, stand_in_mfa):
    stand_in_mfa(FAKE_MFA)
    words = retake.open_document(clip, "He's 2.", aligner="mfa").words
    assert [(word.text, word.start, word.end) for word in words] == [("he's", 0, 4800), ("two", 4800, 8000)]


def test_mfa_s_failure_is_passed_on(clip, stand_in_mfa):
    stand_in_mfa("raise SystemExit('no such model')")
    with pytest.raises(retake.RetakeError, match=r"no such model.*mfa model download"):
        retake.open_document(clip, "he was", aligner="mfa")
