import errno
import io
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import retake
from retake.audio.files.decode import load_recording
from retake.cli import main
from retake.files import check_destination

resource = pytest.importorskip("resource")
ALIGN = ["align", "in.wav", "--transcript", "old.txt", "-o"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, write_clip, clip_text):
    write_clip()
    (tmp_path / "old.txt").write_text(clip_text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(("decoded", "complaint"), [(False, "RETAKE_CACHE"), (True, "has room")])
def test_a_full_disk_keeps_the_old_file(folder, tmp_path_factory, monkeypatch, decoded, complaint):
    """A limit on the size of files fails a write as a full disk does."""
    monkeypatch.setenv("RETAKE_CACHE", str(tmp_path_factory.mktemp("cache")))
    if decoded:
        load_recording(folder / "in.wav")
    (folder / "out.json").write_text("old")
    limited = f"import resource, sys, retake.cli; resource.setrlimit({resource.RLIMIT_FSIZE}, (200, 200))"
    command = [sys.executable, "-B", "-c", f"{limited}; sys.exit(retake.cli.main())", *ALIGN, "out.json"]
    finished = subprocess.run(command, capture_output=True, text=True)
    (line,) = finished.stderr.splitlines()
    assert finished.returncode == 1 and complaint in line
    assert (folder / "out.json").read_text() == "old"
    assert sorted(path.name for path in folder.iterdir()) == ["in.wav", "old.txt", "out.json"]


def test_an_unwritable_folder_is_refused_before_the_work():
    user = os.geteuid()
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o555)
        os.seteuid(user or 65_534)  # root may write anywhere
        try:
            with pytest.raises(retake.RetakeError, match="writable folder"):
                check_destination(Path(name, "out.wav"))
        finally:
            os.seteuid(user)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["transcribe", "in.wav", "-o", "in.doc"], ".txt"),
        (["transcribe", "old.txt", "-o", "old.txt"], "overwrite"),
        (["transcribe", "old.txt", "-o", "a.txt"], "not audio"),
        (["edit", "in.wav", "--from", "old.txt", "--to", "old.txt", "-o", "a.wav", "--aligner", "mfa"], "conda"),
    ],
)
def test_a_failure_is_one_line(folder, monkeypatch, capsys, arguments, complaint):
    monkeypatch.setenv("PATH", str(folder))
    assert main(arguments) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert complaint in line
    assert len(list(folder.iterdir())) == 2


def test_a_transcript_past_the_limit_is_refused(clip):
    with pytest.raises(retake.RetakeError, match="250,000 words"):
        retake.open_document(clip, "1998 " * 84_000)


def test_a_pickle_is_not_loaded_as_weights(folder, data):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, ("unpickled",)

    shutil.copytree(data / "formats" / "model-1", "model")
    (folder / "model" / "weights.safetensors").write_bytes(pickle.dumps(MakesAFolder()))
    with pytest.raises(retake.RetakeError, match="damaged"):
        retake.Editor(folder / "model")
    assert not (folder / "unpickled").exists()


def test_a_console_that_lacks_a_letter_still_gets_the_list(monkeypatch):
    monkeypatch.setattr("sys.stdout", console := io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True))
    Path("old.txt").write_text("He was “not” an an ill-disposed young man.", "utf-8")
    assert main(["clean", "in.wav", "--transcript", "old.txt", "--fillers", "--list"]) == 0
    assert rb"\u201c" in console.buffer.getvalue()


def test_cleaning_uses_the_model_that_is_named(capsys):
    Path("old.txt").write_text("He was not an an ill-disposed young man.")
    assert main(["clean", "in.wav", "--transcript", "old.txt", "--fillers", "--model", "lost", "-o", "out.wav"]) == 1
    assert "no model at lost" in capsys.readouterr().err


def test_output_that_nobody_reads_any_more_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "retake", "doctor"]
    finished = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert finished.returncode == 141
    assert "pipe" not in finished.stderr


@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL])
def test_a_pipe_that_breaks_elsewhere_is_reported(code, monkeypatch, capfd):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code), "in.wav")

    monkeypatch.setattr(Path, "open", fail)
    assert main([*ALIGN, "out.json"]) == 1
    assert os.strerror(code) in capfd.readouterr().err
