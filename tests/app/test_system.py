from ctypes.util import find_library

import pytest

from retake.cli import main
from retake_app import system
from retake_app.preferences import saved_preferences


@pytest.fixture
def debian_without_a_cursor(monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    # By their real names, since phonemizer may be first imported under this, and loads what it is told.
    monkeypatch.setattr(
        "ctypes.util.find_library", lambda name: None if name == "xcb-cursor" else find_library(name) or name
    )
    monkeypatch.setattr("shutil.which", lambda name: name if name == "apt-get" else None)
    monkeypatch.setattr("PySide6.QtCore.QLibraryInfo.path", lambda _kind: "/no/plugins")
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")


def test_a_missing_library_is_named_with_its_command(debian_without_a_cursor, capsys):
    assert main([]) == 1
    assert "`sudo apt-get install -y libxcb-cursor0`" in capsys.readouterr().err


@pytest.mark.parametrize(("user", "installs"), [(0, True), (1000, False)])
def test_set_up_installs_only_where_it_can(debian_without_a_cursor, monkeypatch, user, installs):
    commands = []
    monkeypatch.setattr("os.geteuid", lambda: user)
    monkeypatch.setattr("subprocess.run", lambda command, check: commands.append(command))
    system.install_missing()
    assert (["apt-get", "install", "-y", "libxcb-cursor0"] in commands) == installs


def test_no_display_is_an_error_and_not_a_crash(monkeypatch, capsys):
    monkeypatch.setattr("sys.platform", "linux")
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 1
    assert "no display" in capsys.readouterr().err


def doctor(capsys):
    status, lines = main(["doctor"]), capsys.readouterr().out.splitlines()
    return status, {line[:16].strip(): line[16:].split(maxsplit=1) for line in lines}


@pytest.fixture
def own_settings(monkeypatch, tmp_path):
    monkeypatch.setattr("retake_app.preferences.user_config_path", lambda *_: tmp_path)


def test_doctor_shows_what_is_there(speakers, own_settings, monkeypatch, capsys):
    monkeypatch.setattr("shutil.which", lambda name: "/opt/mfa" if name == "mfa" else None)
    status, found = doctor(capsys)
    assert status == 0
    assert found["Audio output"] == ["ok", "Speakers"]
    assert "passed a trial edit" in found["Device"][1]
    assert found["MFA"] == ["ok", "/opt/mfa"]
    assert "T EY1 K" in found["eSpeak NG"][1]
    assert "compact-cascade" in found["Voice models"][1]


def test_doctor_gives_a_remedy_for_each_lack(speakers, own_settings, debian_without_a_cursor, tmp_path, capsys):
    speakers.names = []
    saved_preferences().choose(model=str(tmp_path / "gone"))
    status, found = doctor(capsys)
    remedies = {
        "Window": "apt-get install",
        "Audio output": "connect speakers",
        "MFA": "conda install",
        "Chosen model": "retake train",
        "Whisper models": "go online",
    }
    assert status == 0
    assert {name for name, (mark, _) in found.items() if mark != "ok"} == remedies.keys()
    assert all(remedy in found[name][1] for name, remedy in remedies.items())


def test_doctor_fails_when_no_edit_could_be_made(speakers, own_settings, monkeypatch, tmp_path, capsys):
    monkeypatch.setattr("retake_resources.VOICES", tmp_path)
    status, found = doctor(capsys)
    assert (status, found["Voice models"][0]) == (1, "FAILED")
