import pytest
import soundfile

from retake.align.recognisers.sphinx import Recogniser
from retake.cli import main
from retake.takes.speak import lines_of
from retake_resources import DEMO_AUDIO

CLIP = ["--voice", str(DEMO_AUDIO), "--transcript", str(DEMO_AUDIO.with_suffix(".txt"))]


def test_speak_says_the_text_and_none_of_the_clip(tmp_path):
    assert main(["speak", "It was a very good morning.", *CLIP, "-o", str(tmp_path / "said.wav")]) == 0
    samples, rate = soundfile.read(tmp_path / "said.wav")
    assert 1 < len(samples) / rate < 3
    assert "very good" in Recogniser().hear(samples, rate)


def test_long_text_is_broken_at_its_punctuation():
    lines = list(lines_of("one two three four five six seven, " * 4 + "go " * 30))
    assert [len(line.words) for line in lines] == [21, 7, 24, 6]
    assert lines[0].pauses == {0, 7, 14, 21}


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["Hello.", "-o", "said.wav"], "--voice"),
        (["…", *CLIP, "-o", "said.wav"], "no words"),
        (["Hello.", *CLIP, "-o", "said.mp4"], ".wav or .flac"),
        (["Hello.", *CLIP, "-o", str(DEMO_AUDIO)], "overwrite"),
    ],
)
def test_what_cannot_be_spoken_is_refused(tmp_path, monkeypatch, capsys, arguments, complaint):
    monkeypatch.chdir(tmp_path)
    assert main(["speak", *arguments]) == 1
    assert complaint in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
