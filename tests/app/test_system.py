import pytest

from retake.cli import main
from retake_app import system


@pytest.fixture
def debian_without_a_cursor(monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setattr("ctypes.util.find_library", lambda name: None if name == "xcb-cursor" else name)
    monkeypatch.setattr("shutil.which", lambda name: name if name == "apt-get" else None)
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
    monkeypatch.setattr("ctypes.util.find_library", lambda name: name)
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 1
    assert "no display" in capsys.readouterr().err
