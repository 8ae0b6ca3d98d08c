import itertools
import types

import pytest
import soundfile

from retake.train import loop


@pytest.fixture
def corpus(tmp_path, clip, clip_text):
    samples = soundfile.read(clip)[0]
    for folder in ("ann", "7/1"):
        (tmp_path / "speech" / folder).mkdir(parents=True)
    soundfile.write(tmp_path / "speech/ann/one.wav", samples, 16_000)
    (tmp_path / "speech/ann/one.txt").write_text(clip_text)
    soundfile.write(tmp_path / "speech/7/1/7-1-0.flac", samples[:-4000], 16_000)
    (tmp_path / "speech/7/1/7-1.trans.txt").write_text(f"7-1-0 {clip_text.upper()}\n")
    for hidden in ("._7-1.trans.txt", "._7-1-0.flac"):  # as macOS leaves in archives
        (tmp_path / "speech/7/1" / hidden).write_bytes(b"\0\5\26\7")
    return tmp_path / "speech"


@pytest.fixture
def every_step_takes_a_second(monkeypatch):
    monkeypatch.setattr(loop, "time", types.SimpleNamespace(monotonic=itertools.count().__next__))


@pytest.fixture
def tiny(data, tmp_path):
    """Writes one of the tiny presets again, with some of its text replaced."""

    def write(name, *changes):
        text = (data / "presets" / f"{name}.toml").read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / f"{name}.toml").write_text(text)
        return str(tmp_path / f"{name}.toml")

    return write
