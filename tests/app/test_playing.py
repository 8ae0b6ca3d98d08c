import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QPoint

import retake
from retake.draft.draft import Draft
from retake.project.archive import Project, save_project

ALSA_FILE_DEVICE = 'pcm.!default {{ type file; slave.pcm {{ type null }}; file "{}"; format raw }}'


def play_through(user, speakers):
    user.press("Ctrl+Space")
    user.until(lambda: not user.window.player.playing)
    return speakers.streams[-1]


@pytest.mark.skipif(sys.platform != "linux", reason="needs ALSA")
def test_portaudio_is_sent_the_samples_that_are_exported(editor, write_clip, clip_text, tmp_path):
    source = retake.open_document(write_clip(rate=44_100, subtype="PCM_24", gains=(0.9, 0.4)), clip_text)
    save_project(Project(Draft.of(editor.retype(source, clip_text.replace("young", "old")))), tmp_path / "talk.retake")
    (tmp_path / "alsa.conf").write_text(ALSA_FILE_DEVICE.format(tmp_path / "device.raw"))
    script = [sys.executable, Path(__file__).with_name("apart.py"), "play_and_export", tmp_path]
    subprocess.run(script, env=os.environ | {"ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf")}, check=True, timeout=300)
    exported = soundfile.read(tmp_path / "out.wav", dtype="float32")[0]
    sent = np.fromfile(tmp_path / "device.raw", np.float32).reshape(-1, 2)
    assert len(exported) > 100_000
    np.testing.assert_array_equal(np.trim_zeros(sent, axis=0), np.trim_zeros(exported, axis=0))


def test_the_playhead_moves_and_lights_the_word(user, speakers):
    speakers.room, word = 3200, user.word("prudently")
    user.click_before("rudently")
    above = user.point_in_text(user.document.text.index("udently")) - QPoint(0, 10)
    unlit = user.transcript.viewport().grab().toImage().pixelColor(above)
    user.click("Play")
    user.until(lambda: user.page.focus.position == word.start + 3200)
    assert user.transcript.viewport().grab().toImage().pixelColor(above) != unlit
    assert user.page.transport.clock.text().startswith(f"0:{word.start / 16_000 + 0.2:04.1f}")
    speakers.room = 8 * 16_000
    user.until(lambda: user.page.focus.position == word.start + speakers.room)
    assert user.timeline.view[0] > 6 and user.timeline.shows_playhead
    user.click("Pause")
    assert user.transcript.viewport().grab().toImage().pixelColor(above) == unlit
    assert not user.window.player.playing


def test_speed_a_chosen_device_and_a_rate_that_it_refuses(user, speakers):
    speakers.rates = (48_000,)
    user.press("Ctrl+,")
    output = user.control("Sound output")
    user.until(lambda: output.count() == 3)
    output.setFocus()
    user.type("H")
    user.click("OK")
    stream = play_through(user, speakers)
    assert (stream.name, stream.samplerate, len(stream.samples)) == ("Headphones", 48_000, 3 * user.document.length)
    assert np.corrcoef(stream.samples[::3, 0], user.document.read(0, user.document.length)[:, 0])[0, 1] > 0.999
    user.click_before("And")
    user.control("Playback speed").setFocus()
    user.press("End")
    assert len(play_through(user, speakers).samples) == pytest.approx(1.5 * user.document.length, rel=0.03)


@pytest.mark.parametrize("lack", ["no output device", "PortAudio is missing", "cannot be used"])
def test_without_sound_the_window_says_why_and_still_edits(with_open, demo, speakers, monkeypatch, tmp_path, lack):
    speakers.names, speakers.rates = ["Speakers"] * (lack == "cannot be used"), ()
    if "PortAudio" in lack:
        (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.delitem(sys.modules, "sounddevice")
    user = with_open(demo)
    user.retype("still ", "")
    user.until(lambda: lack in user.page.transport.silence.text(), 30)
    assert (user.changes, user.window.player.playing) == ([("still", "")], False)


def test_the_reason_for_silence_stays_until_there_is_sound(with_open, demo, speakers):
    names, speakers.names = speakers.names, []
    user = with_open(demo)
    player = user.window.player
    user.until(lambda: player.problem)
    player.play(demo, 0, demo.length)
    player.stop()
    assert "no output device" in user.page.transport.silence.text()
    speakers.names, speakers.room = names, demo.rate
    user.press("Ctrl+Space")
    user.until(lambda: not user.page.transport.silence.text(), 20)
    assert player.playing
