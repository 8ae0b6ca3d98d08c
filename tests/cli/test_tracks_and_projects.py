import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from retake.audio.files.decode import load_recording
from retake.cli import main
from retake.project.archive import load_project

EDIT = ["edit", "ann.wav", "ben.flac", "--from", "old.txt", "--to", "new.txt", "-o", "out.wav"]
JOB = {"audio": ["ann.wav", "ben.flac"], "from": "old.txt", "to": "new.txt", "output": "out.m4a", "stems": "stems"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, demo):
    """Two sentences of the demo, each on its own track, with a leak into the other."""
    said, turn = demo.read(0, demo.words[29].end + 2000)[:, 0], demo.words[22].start - 800
    first = said * (np.arange(len(said)) < turn)
    soundfile.write(tmp_path / "ann.wav", first + 0.05 * (said - first), 16_000)
    soundfile.write(tmp_path / "ben.flac", said - first + 0.05 * first, 16_000, "PCM_24")
    text = demo.typed.quote(range(30))
    (tmp_path / "old.txt").write_text(text)
    (tmp_path / "new.txt").write_text(text.replace("young", "old"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_edit_writes_the_mix_the_stems_and_a_timeline(assert_untouched):
    assert main([*EDIT, "--report", "r.json", "--stems", "stems", "--timeline", "cut.otio"]) == 0
    report = json.loads(Path("r.json").read_text())
    assert [(edit["old"], edit["new"], edit["phones"]) for edit in report["edits"]] == [("young", "old", "OW L D")]
    stems = [soundfile.read(f"stems/{name}")[0] for name in JOB["audio"]]
    for name, stem in zip(JOB["audio"], stems, strict=True):
        assert_untouched(soundfile.read(name)[0], stem, report)
    assert (
        stems[1][slice(*report["edits"][0]["output"])].std() > 10 * stems[0][slice(*report["edits"][0]["output"])].std()
    )
    np.testing.assert_array_equal(soundfile.read("out.wav")[0], sum(stems))
    assert "ben.flac" in Path("cut.otio").read_text()


def test_a_job_may_list_tracks_but_not_write_anothers_stems(folder, capsys):
    (folder / "jobs.jsonl").write_text(json.dumps(JOB) + "\n" + json.dumps(JOB | {"output": "again.mp3"}))
    assert main(["batch", "jobs.jsonl"]) == 1
    assert "line 2: Writing stems" in capsys.readouterr().err
    assert load_recording(folder / "out.m4a").length > 16_000 and not (folder / "again.mp3").exists()


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [(["--stems", "."], "overwrite"), (["--stems", "old.txt"], "not a folder"), (["--timeline", "a.edl"], ".otio")],
)
def test_outputs_that_cannot_be_written_are_refused_before_any_is(folder, capsys, flags, complaint):
    assert main([*EDIT, *flags]) == 1
    assert complaint in capsys.readouterr().err and not (folder / "out.wav").exists()


def test_export_writes_what_was_rendered_and_tells_of_the_rest(data, clip, folder, capsys):
    project = data / "formats" / "project-2.retake"
    assert main(["export", str(project), "-o", "out.flac"]) == 0
    assert "never rendered" in capsys.readouterr().err
    document = load_project(project).document
    np.testing.assert_array_equal(soundfile.read("out.flac", always_2d=True)[0], document.read(0, document.length))
    assert main(["export", str(data / "formats" / "project-1.retake"), "-o", "out.flac"]) == 0
    assert not capsys.readouterr().err


def test_export_never_writes_over_the_recording(data, clip, capsys):
    moved = shutil.copy(clip, "moved.flac")
    assert main(["export", str(data / "formats" / "project-1.retake"), "--recording", moved, "-o", moved]) == 1
    assert "overwrite" in capsys.readouterr().err and Path(moved).read_bytes() == clip.read_bytes()
