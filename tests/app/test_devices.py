import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile

from retake.draft.draft import Draft
from retake.project.archive import Project, save_project
from retake_app.menus import MENUS, keys_of
from retake_app.sound import devices
from retake_app.sound.output import playing_stream

LONG_NAME = "Headphones (High Definition Audio Device)"
NULL_SINK = "module-null-sink sink_name=desk format=float32le rate=16000 channels=1 norewinds=1"


def test_headphones_that_are_plugged_in_later_are_found(speakers, monkeypatch):
    assert devices.find_device("output", "").name == "Speakers"
    speakers.names.insert(0, "Earbuds")
    later = time.monotonic() + 3
    monkeypatch.setattr("time.monotonic", lambda: later)
    assert devices.find_device("output", "").name == "Earbuds"
    assert devices.find_device("output", "Unplugged").name == "Earbuds"


def test_windows_lists_each_device_once_and_by_its_whole_name(speakers):
    speakers.names, speakers.hosts = ["Speakers", LONG_NAME], ["MME", "Windows DirectSound", "Windows WASAPI"]
    assert devices.device_names("output") == [LONG_NAME, "Speakers"]
    assert devices.find_device("output", "").options["device"] == 4
    with playing_stream(LONG_NAME[:31], 16_000, 1) as stream:
        assert (stream.name, stream.options["extra_settings"]) == (LONG_NAME, {"auto_convert": True})


@pytest.mark.parametrize("platform", ["darwin", "win32"])
def test_no_key_is_the_system_s_or_used_twice(qapp, monkeypatch, platform):
    monkeypatch.setattr("sys.platform", platform)
    entries = [entry for groups in MENUS.values() for group in groups for entry in group]
    keys = [key.toString() for entry in entries for key in keys_of(entry)]
    kept = {
        "darwin": {"Ctrl+Space", "Meta+Space", "Ctrl+Alt+Space", "Ctrl+H", "Ctrl+Alt+H", "Ctrl+M", "Ctrl+Alt+D"},
        "win32": {"Alt+Space", "Alt+F4", "Alt+Tab"},
    }
    assert len(keys) == len(set(keys)) and not kept[platform] & set(keys)


@pytest.fixture
def sound_server():
    """The environment of a PulseAudio of the test's own, with one null sink."""
    if not all(map(shutil.which, ("pulseaudio", "parec", "pactl"))):
        pytest.skip("needs PulseAudio, and ALSA's plugin for it")
    with tempfile.TemporaryDirectory() as folder:  # a socket's path must be short
        Path(folder, "alsa.conf").write_text("pcm.!default { type pulse }")
        env = os.environ | dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), folder)
        env |= {"PULSE_SERVER": f"unix:{folder}/socket", "ALSA_CONFIG_PATH": f"{folder}/alsa.conf"}
        modules = ["-L", NULL_SINK, "-L", f"module-native-protocol-unix socket={folder}/socket auth-anonymous=1"]
        flags = ["-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm", "--realtime=no"]
        with subprocess.Popen(["pulseaudio", *flags, *modules], env=env, stderr=subprocess.DEVNULL) as server:
            while not Path(folder, "socket").exists():
                assert server.poll() is None
                time.sleep(0.05)
            yield env
            server.terminate()


def run_apart(name, document, folder, env):
    save_project(Project(Draft.of(document)), folder / "talk.retake")
    script = [sys.executable, Path(__file__).with_name("apart.py"), name, folder]
    subprocess.run(script, env=env, check=True, timeout=120)


def test_a_sound_server_plays_what_is_exported(sound_server, editor, short, clip_text, tmp_path):
    listen = ["parec", "-d", "desk.monitor", "--format=float32le", "--rate=16000", "--channels=1", "--latency-msec=50"]
    edited = editor.retype(short, clip_text.replace("young", "old"))
    with (tmp_path / "heard.raw").open("wb") as raw, subprocess.Popen(listen, env=sound_server, stdout=raw) as monitor:
        try:
            run_apart("play_and_export", edited, tmp_path, sound_server)
        finally:
            monitor.terminate()
    exported, heard = soundfile.read(tmp_path / "out.wav", dtype="float32")[0], np.fromfile(raw.name, np.float32)
    assert len(exported) > 30_000
    np.testing.assert_array_equal(heard[heard != 0], exported[exported != 0])  # a busy machine may leave a gap


def test_a_sink_that_vanishes_stops_the_playing_and_another_is_used(sound_server, demo, tmp_path):
    run_apart("lose_the_sink", demo, tmp_path, sound_server)
