"""The real window, driven by mouse and keys, with the shipped weights."""

import threading

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QPointF, Qt

from retake.align.recognise import recognise
from retake.audio.decode import load_recording
from retake_app.dialogs import RECOGNISE
from retake_resources import DEMO_AUDIO

CONTROL = Qt.KeyboardModifier.ControlModifier


def click_word(qtbot, window, text):
    document, timeline = window.session.document, window.editor.timeline
    word = next(word for word in document.words if word.text == text)
    middle = (word.start + word.end) // 2
    timeline.go_to(middle)
    qtbot.wait(20)
    point = timeline.mapFromScene(timeline.words.vb.mapViewToScene(QPointF(middle / document.rate, 0.5)))
    qtbot.mouseClick(timeline.viewport(), Qt.MouseButton.LeftButton, pos=point)
    return word


def retype(qtbot, window, old, new):
    click_word(qtbot, window, old)
    qtbot.keyClicks(window.focusWidget(), new)
    qtbot.keyClick(window.focusWidget(), Qt.Key.Key_Return)


def test_a_retyped_word_is_recognised_in_the_export(qtbot, demo_window, settle, answers, tmp_path, assert_untouched):
    retype(qtbot, demo_window, "selfish", "nervous")
    settle()
    answers.path = tmp_path / "out.wav"
    qtbot.keyClick(demo_window.focusWidget(), Qt.Key.Key_E, CONTROL)
    settle()
    heard = recognise(load_recording(answers.path)).split()
    assert "nervous" in heard
    assert "selfish" not in heard
    report = demo_window.session.document.report()
    assert_untouched(soundfile.read(DEMO_AUDIO)[0], soundfile.read(answers.path)[0], report)
    assert not answers.complaints


def test_an_edit_is_marked_previewed_undone_and_redone(qtbot, demo_window, settle, speakers):
    page, original = demo_window.editor, demo_window.session.document
    retype(qtbot, demo_window, "leisure", "time")
    settle()
    edited = demo_window.session.document
    start, end = edited.patch_spans[0]
    views = (page.timeline.waveform, page.timeline.spectrogram, page.timeline.words)
    assert [page.timeline.marks_in(view) for view in views] == [[(start / 16_000, end / 16_000)]] * 3
    assert [mark.cursor.selectedText() for mark in page.transcript.extraSelections()] == ["time"]
    context = edited.read(start - 24_000, end + 24_000)[:, 0]
    np.testing.assert_array_equal(speakers.played[-1][: len(context), 0], context)

    qtbot.keyClick(page.transcript, Qt.Key.Key_Z, CONTROL)
    assert demo_window.session.document is original
    assert page.transcript.toPlainText() == original.text
    assert not page.timeline.marks_in(views[0])
    demo_window.commands["redo"].trigger()
    assert demo_window.session.document is edited


def test_clicking_a_word_in_the_text_goes_there(qtbot, demo_window):
    page, document = demo_window.editor, demo_window.session.document
    cursor = page.transcript.document().find("respectable")
    cursor.setPosition(cursor.selectionStart() + 3)
    qtbot.mouseClick(
        page.transcript.viewport(), Qt.MouseButton.LeftButton, pos=page.transcript.cursorRect(cursor).center()
    )
    word = next(word for word in document.words if word.text == "respectable")
    assert page.position == word.start
    for view in (page.timeline.waveform, page.timeline.spectrogram, page.timeline.words):
        assert view.viewRange()[0][0] < word.start / document.rate < view.viewRange()[0][1]


def test_typing_goes_on_while_a_render_runs_elsewhere(qtbot, demo_window, settle, editor, monkeypatch):
    offer, release, threads = editor.offer, threading.Event(), []

    def held(*arguments):
        threads.append(threading.current_thread())
        release.wait(60)
        return offer(*arguments)

    monkeypatch.setattr(editor, "offer", held)
    retype(qtbot, demo_window, "leisure", "time")
    qtbot.keyClicks(demo_window.editor.transcript, " enough")
    qtbot.keyClick(demo_window.editor.transcript, Qt.Key.Key_Return)
    release.set()
    settle()
    assert [edit["new"] for edit in demo_window.session.document.report()["edits"]] == ["time enough"]
    assert threading.main_thread() not in threads


def test_other_takes_can_be_chosen_and_drawn(qtbot, demo_window, settle):
    retype(qtbot, demo_window, "selfish", "amiable")
    settle()
    takes = demo_window.editor.takes
    qtbot.keyClick(takes, Qt.Key.Key_End)
    assert "borrowed" in takes.currentText()
    assert demo_window.session.document.patches[0].methods == ("borrowed",)
    click_word(qtbot, demo_window, "leisure")
    demo_window.commands["again"].trigger()
    settle()
    assert demo_window.session.document.report()["edits"][0]["new"] == "leisure"


def test_a_failed_render_keeps_the_typing_and_blocks_a_stale_export(qtbot, demo_window, settle, answers, tmp_path):
    transcript = demo_window.editor.transcript
    transcript.selectAll()
    qtbot.keyClicks(transcript, "?")
    qtbot.keyClick(transcript, Qt.Key.Key_Return)
    settle()
    answers.path = tmp_path / "out.wav"
    demo_window.commands["export"].trigger()
    assert ["no words" in answers.complaints[0], "not in the audio" in answers.complaints[1]] == [True, True]
    assert transcript.toPlainText() == "?"
    qtbot.keyClick(transcript, Qt.Key.Key_Escape)
    assert transcript.toPlainText() == demo_window.session.document.text


def test_edits_and_a_learnt_voice_are_guarded_saved_and_reopened(qtbot, demo_window, settle, answers, tmp_path):
    session = demo_window.session
    demo_window.commands["learn"].trigger()
    settle()
    retype(qtbot, demo_window, "leisure", "time")
    settle()
    answers.unsaved = "cancel"
    assert not demo_window.close()
    report, voices = session.document.report(), session.voices
    answers.unsaved, answers.path = "save", tmp_path / "demo.retake"
    demo_window.documents.open(DEMO_AUDIO)
    settle()
    assert not session.document.patches
    demo_window.commands["open"].trigger()
    settle()
    assert len(voices) == 1
    assert (session.document.report(), session.voices) == (report, voices)


def test_learning_can_be_cancelled(qtbot, demo_window, editor, monkeypatch):
    learn, stopped = editor.learn, threading.Event()

    def for_an_hour(speaker, _seconds, seed, progress):
        try:
            return learn(speaker, 3600, seed, progress)
        finally:
            stopped.set()

    monkeypatch.setattr(editor, "learn", for_an_hour)
    demo_window.commands["learn"].trigger()
    qtbot.waitUntil(lambda: demo_window.learning.bar.value() > 0, timeout=60_000)
    qtbot.mouseClick(demo_window.learning.cancel_button, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(stopped.is_set, timeout=60_000)
    assert not demo_window.session.voices
    assert not demo_window.learning.isVisible()


def test_a_recording_without_a_transcript_asks_until_one_fits(window, settle, answers, write_clip, clip_text):
    answers.transcripts = ["wrong " * 99, RECOGNISE, clip_text]
    window.documents.open(write_clip())
    settle()
    assert "does not match" in answers.asked[1][1]
    assert "young man" in answers.asked[2][0]
    assert window.session.document.text == clip_text


def test_a_bad_file_leaves_the_open_one_alone(demo_window, settle, answers, tmp_path):
    document = demo_window.session.document
    (tmp_path / "bad.wav").write_text("no")
    demo_window.documents.open(tmp_path / "bad.wav")
    settle()
    assert "bad.wav" in answers.complaints[0]
    assert demo_window.session.document is document
    assert demo_window.editor.isEnabled()


def test_playing_suits_the_device_or_says_that_there_is_none(demo_window, speakers):
    speakers.rate = 48_000
    demo_window.commands["play"].trigger()
    assert len(speakers.played[0]) == pytest.approx(3 * demo_window.session.document.length, abs=600)
    assert np.isfinite(speakers.played[0]).all()
    demo_window.commands["play"].trigger()
    speakers.connected = False
    demo_window.commands["play"].trigger()
    assert "Cannot play" in demo_window.statusBar().currentMessage()
