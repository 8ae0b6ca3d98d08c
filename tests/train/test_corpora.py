import os
import shutil
import tracemalloc

import numpy as np
import pytest

from retake.train.data.corpus import find_utterances
from retake.train.data.dataset import Dataset
from retake.train.prepare import prepare


def test_libritts_and_ljspeech_are_read(tmp_path, clip):
    chapter, wavs = tmp_path / "LibriTTS/train-clean-100/19/198", tmp_path / "LJSpeech-1.1/wavs"
    for path in (chapter / "19_198_000000_000000.wav", wavs / "LJ001-0001.wav", wavs / "unlisted.wav"):
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(clip, path)
    (chapter / "19_198_000000_000000.original.txt").write_text("Chapter 1")
    (chapter / "19_198_000000_000000.normalized.txt").write_text("Chapter one")
    (wavs.parent / "metadata.csv").write_text('LJ001-0001|"In 1455"|"In fourteen fifty-five"\n')
    found = [(each.speaker, each.text.strip()) for each in find_utterances(tmp_path)]
    assert found == [("LJSpeech-1.1", '"In fourteen fifty-five"'), ("19", "Chapter one")]


def test_preparing_caches_skips_and_notices_changes(corpus, tmp_path):
    (corpus / "ann/bad.wav").write_text("not audio")
    (corpus / "ann/bad.txt").write_text("hello")
    first = prepare([corpus], tmp_path / "f", workers=2)
    (corpus / "ann/one.txt").write_text("he was not an ill disposed young men")
    second = prepare([corpus], tmp_path / "f", workers=1)
    assert [(run.new, run.cached, len(run.skipped)) for run in (first, second)] == [(2, 0, 1), (1, 1, 1)]
    for files in ("*.npz", "*.samples"):
        assert sorted(path.parts[-3] for path in (tmp_path / "f").rglob(files)) == ["7", "ann"]


def test_speech_that_its_text_does_not_cover_is_skipped(corpus, tmp_path):
    (corpus / "ann/one.txt").write_text("he was not")
    (reason,) = prepare([corpus], tmp_path / "f", workers=1).skipped
    assert "one.wav: the transcript does not fit" in reason


def test_features_stay_on_disk(corpus, tmp_path):
    prepare([corpus / "ann"], tmp_path / "f", workers=1)
    (one,) = (tmp_path / "f").rglob("*.npz")
    for number in range(2000):
        os.link(one, one.with_name(f"{number}.npz"))
    tracemalloc.start()
    dataset, random = Dataset(tmp_path / "f"), np.random.default_rng(0)
    seconds = [sum(len(u.frames) for u in dataset.utterances(random, 0, 30)) / 100 for _ in range(20)]
    assert len(dataset.stretch(random, 1000).frames) > 800
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.05 * 2000 * one.stat().st_size
    assert 26 < min(seconds) <= max(seconds) <= 30
    assert dataset.hours == pytest.approx(2001 * 2.99 / 3600, rel=0.03)
