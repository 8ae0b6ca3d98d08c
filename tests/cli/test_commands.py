import json
import subprocess
import sys

import pytest
import soundfile
from praatio import textgrid

from retake.cli import main
from retake.text.transcript import read_transcript

EDIT = ["edit", "in.wav", "--from", "old.txt", "--to", "new.txt", "-o", "out.wav"]
JOB = {"audio": "in.wav", "from": "old.txt", "to": "new.txt", "output": "out.wav", "report": "r.json"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, write_clip, clip_text):
    write_clip()
    (tmp_path / "old.txt").write_text(clip_text)
    (tmp_path / "new.txt").write_text(clip_text.replace("young", "old"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write_jobs(folder, *jobs):
    (folder / "jobs.jsonl").write_text("\n".join(job if isinstance(job, str) else json.dumps(job) for job in jobs))


def test_edit_as_a_program_and_batch_agree(folder, assert_untouched):
    subprocess.run([sys.executable, "-m", "retake", *EDIT, "--report", "r.json", "--seed", "5"], check=True)
    report = json.loads((folder / "r.json").read_text())
    assert [(edit["old"], edit["new"]) for edit in report["edits"]] == [("young", "old")]
    assert_untouched(soundfile.read("in.wav")[0], soundfile.read("out.wav")[0], report)
    write_jobs(folder, JOB | {"output": "first.wav"}, "", JOB | {"output": "second.wav", "report": None})
    assert main(["batch", "--seed", "5", "jobs.jsonl"]) == 0
    assert (folder / "second.wav").read_bytes() == (folder / "out.wav").read_bytes()


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        (["-o", "in.wav"], "overwrite"),
        (["--report", "in.wav"], "overwrite"),
        (["--report", "out.wav"], "overwrite"),
        (["--report", "no/r.json"], "does not exist"),
        (["-o", "out.ogg"], ".wav"),
        (["-o", "."], "folder"),
        (["--from", "absent.txt"], "absent.txt"),
        (["--to", "in.wav"], "not a plain text"),
        (["--model", "absent"], "no model"),
        (["--device", "abacus"], "no device"),
    ],
)
def test_a_failure_is_one_line_and_changes_no_file(folder, capsys, flags, complaint):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main([*EDIT, *flags]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize("arguments", [["edti"], EDIT[:4], [*EDIT, "--steps", "0"], [*EDIT, "--adapt", "nan"]])
def test_a_usage_error_is_one_line(capsys, arguments):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    (line,) = capsys.readouterr().err.splitlines()
    assert "--help" in line


def test_a_batch_goes_on_after_a_failed_job(folder, capsys):
    write_jobs(folder, JOB | {"audio": "absent.wav", "output": "a.wav", "report": "a.json"}, JOB)
    assert main(["batch", "jobs.jsonl"]) == 1
    assert "line 1" in capsys.readouterr().err
    assert [(folder / name).exists() for name in ("a.wav", "a.json", "out.wav")] == [False, False, True]


@pytest.mark.parametrize("second", ["{", "[]", {"audio": 3}, JOB, JOB | {"audio": "out.wav", "output": "b.wav"}])
def test_a_bad_list_of_jobs_runs_none(folder, second):
    write_jobs(folder, JOB, second)
    assert main(["batch", "jobs.jsonl"]) == 1
    assert not (folder / "out.wav").exists()


def test_align_writes_each_format(folder):
    text = "He was not — an ill-disposed young man."
    (folder / "old.txt").write_text(text)
    for name in ("a.json", "a.TextGrid", "a.srt", "a.vtt"):
        assert main(["align", "in.wav", "--transcript", "old.txt", "-o", name]) == 0
    words = json.loads((folder / "a.json").read_text())["words"]
    assert [word["text"] for word in words] == text.split()
    assert words[-1]["start"] == pytest.approx(2.33, abs=0.05)
    grid = textgrid.openTextgrid("a.TextGrid", includeEmptyIntervals=False)
    assert tuple(grid.getTier("words").entries[-1]) == (words[-1]["start"], words[-1]["end"], "man.")
    assert grid.getTier("phones").entries[-1].label == "N"
    assert read_transcript(folder / "a.srt") == read_transcript(folder / "a.vtt") == text
    assert (folder / "a.vtt").read_text().startswith("WEBVTT\n\n1\n00:00:00.")
    assert main(["align", "in.wav", "--transcript", "old.txt", "-o", "a.doc"]) == 1


def test_unsure_words_and_gaps_are_reported(folder, capsys):
    (folder / "old.txt").write_text("He was not an ill marmalade young")
    assert main(["align", "in.wav", "--transcript", "old.txt", "-o", "a.json"]) == 0
    aligned = json.loads((folder / "a.json").read_text())
    assert [word["text"] for word in aligned["words"] if word.get("unsure")] == ["marmalade"]
    assert [gap["start"] for gap in aligned["gaps"]] == pytest.approx([2.33], abs=0.1)
    assert main(EDIT) == 0
    after_align, after_edit = capsys.readouterr().err.splitlines()
    assert "Unsure words: 1" in after_align and "marmalade" in after_edit


@pytest.mark.parametrize("before", [[], ["talk.wav"]])
def test_the_version_is_printed_with_or_without_a_file(before, capsys):
    with pytest.raises(SystemExit) as ended:
        main([*before, "--version"])
    assert ended.value.code == 0
    assert capsys.readouterr().out.startswith("retake 0.")
