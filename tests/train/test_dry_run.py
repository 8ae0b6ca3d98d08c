import re

import pytest

from retake.cli import main


@pytest.mark.parametrize(("family", "stages"), [("e1", 4), ("e1-paper", 6), ("sesd", 2)])
def test_a_dry_run_times_each_stage_and_keeps_nothing(family, stages, corpus, tiny, tiny_preset, tmp_path, capsys):
    (corpus / "ann/broken.wav").write_bytes(b"not audio")
    (corpus / "ann/broken.txt").write_text("Hello.")
    preset = tiny_preset() if family == "e1" else tiny(family)
    before = set(tmp_path.rglob("*"))
    assert (
        main(["train", str(corpus), "-o", str(tmp_path / "m"), "--preset", preset, "--steps", "9000", "--dry-run"]) == 0
    )
    said = capsys.readouterr().out
    assert re.search("2 recordings, .*2 speakers\nspeech: 1 more are unreadable", said)
    assert said.count("so 9,000 steps in") == stages
    assert 0.1 < float(re.search(r"([\d.]+) GB of memory on", said)[1]) < 100
    assert set(tmp_path.rglob("*")) == before


def test_a_dry_run_names_what_would_stop_the_run(corpus, tiny_preset, tmp_path, capsys):
    command = ["train", str(corpus), "-o", str(tmp_path / "m"), "--preset", tiny_preset(), "--dry-run"]
    assert main([*command, "--hold-out", "nobody"]) == 1
    assert "no speaker 'nobody'" in capsys.readouterr().err
    assert not list(tmp_path.glob(".retake*"))
