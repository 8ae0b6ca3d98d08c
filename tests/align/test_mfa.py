"""MFA itself needs conda and a download. A stand-in takes its arguments, and has Praat write the TextGrids."""

import os
import sys

import parselmouth
import psutil
import pytest

import retake
from retake.align.mfa import read_alignment
from retake.align.mfa_process import run_mfa
from retake.document.opening.aligning import align_document
from retake.errors import Cancelled
from retake.text.normalise.spoken import spoken_text

STAND_IN = """
import argparse, parselmouth
from pathlib import Path
from parselmouth.praat import call
parser = argparse.ArgumentParser()
for name in ("command", "corpus", "dictionary", "model", "out", "--temporary_directory", "--beam", "--retry_beam"):
    parser.add_argument(name)
parser.add_argument("--num_jobs", type=int)
parser.add_argument("--single_speaker", action="store_true")
parser.add_argument("--clean", action="store_true")
parser.add_argument("--output_format", choices=["long_textgrid"])
options = parser.parse_args()
entries = dict(line.split("\\t") for line in reversed(Path(options.dictionary).read_text().splitlines()))
Path(options.out).mkdir()
for lab in sorted(Path(options.corpus).glob("*.lab"))[SKIPPED:]:
    grid = parselmouth.TextGrid(0, parselmouth.Sound(str(lab.with_suffix(".wav"))).duration, ["words", "phones"], [])
    count = 0
    for number, name in enumerate(lab.read_text().split(), 1):
        for phone in entries[name].split():
            count += 1
            call(grid, "Insert boundary", 2, count / 50)
            call(grid, "Set interval text", 2, count, phone)
        call(grid, "Insert boundary", 1, count / 50)
        call(grid, "Set interval text", 1, number, name)
    grid.save_as_text_file(f"{options.out}/{lab.stem}.TextGrid")
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    def write(source):
        (tmp_path / "mfa").write_text(f"#!{sys.executable}\n{source}")
        (tmp_path / "mfa").chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    return write


def test_a_missing_mfa_names_the_remedy(clip, clip_text, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(retake.RetakeError, match="conda install"):
        retake.open_document(clip, clip_text, aligner="mfa")


def test_mfa_times_the_sure_words_and_the_rest_stay_unsure(demo, install):
    install("SKIPPED = 1" + STAND_IN)
    texts = spoken_text(demo.text.replace("selfish", "marmalade"))
    words = align_document(demo.recording, " ".join(texts), "mfa").words
    assert [word.text for word in words] == texts
    assert words[0].unsure and words[texts.index("marmalade")].unsure
    assert words[0].edges == demo.words[0].edges
    assert {length for word in words if not word.unsure for length in word.lengths} == {demo.rate // 50}
    assert not words[-1].unsure and words[-1].start > 0.6 * demo.length


def test_an_earlier_result_is_never_read(clip, clip_text, install):
    install("SKIPPED = 0" + STAND_IN)
    assert retake.open_document(clip, clip_text, aligner="mfa").words[0].lengths == (320, 320)
    install("pass")
    with pytest.raises(retake.RetakeError, match="none of the words"):
        retake.open_document(clip, clip_text, aligner="mfa")


@pytest.mark.parametrize(
    ("said", "remedy"),
    [
        ('PretrainedModelNotFoundError:\n\nCould not find a model named "a".\nAvailable: b', "mfa model download"),
        ("ModuleNotFoundError: No module named '_kalpy'", "_kalpy.*conda install"),
        ("OSError: [Errno 28] No space left on device", "make room"),
        ("\x1b[31mOddError\x1b[0m: something else", r"\(OddError: something else\): use the built-in aligner"),
    ],
)
def test_each_failure_has_its_own_remedy(said, remedy, install, tmp_path):
    install(f"raise SystemExit({said!r})")
    with pytest.raises(retake.RetakeError, match=remedy):
        run_mfa(str(tmp_path / "mfa"), tmp_path, 1, lambda: None)


@pytest.mark.parametrize(("utterances", "flags"), [(5, "--num_jobs 1"), (500, "--num_jobs 4 --single_speaker")])
def test_a_long_recording_is_shared_among_the_cores(utterances, flags, install, tmp_path, monkeypatch):
    monkeypatch.setattr(psutil, "cpu_count", lambda logical: 4)
    install("import sys; print(*sys.argv)")
    run_mfa(str(tmp_path / "mfa"), tmp_path, utterances, lambda: None)
    assert (tmp_path / "log").read_text().strip().endswith(flags)


def test_a_cancel_stops_mfa(short, install, tmp_path):
    note = tmp_path / "pid"
    install(f"import os, time\nos.symlink(str(os.getpid()), {str(note)!r})\ntime.sleep(60)")

    def cancel_once_started(_share):
        if note.is_symlink():
            raise Cancelled

    with pytest.raises(Cancelled):
        align_document(short.recording, short.text, "mfa", cancel_once_started)
    assert not psutil.pid_exists(int(note.readlink().name))


def test_a_word_that_mfa_took_for_noise_is_not_accepted(tmp_path):
    grid = parselmouth.TextGrid(0, 1, ["words", "phones"], [])
    for tier, label in enumerate(("he", "spn"), 1):
        parselmouth.praat.call(grid, "Set interval text", tier, 1, label)
    grid.save_as_short_text_file(str(tmp_path / "a.TextGrid"))
    with pytest.raises(ValueError, match="no known phones"):
        read_alignment(tmp_path / "a.TextGrid", 16_000)
