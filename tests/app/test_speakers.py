import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from retake.align.speakers import finding
from retake.align.speakers.labels import Speakers
from retake.document.speakers import give_words, turns
from retake_app.look.widgets import tip

MARKUP = "<b>A</b> &B"


@pytest.fixture
def second_line(demo):
    return demo.typed.words_between(demo.text.index("He was"), demo.text.index("Had he"))


@pytest.fixture
def talk(with_open, demo, second_line):
    return with_open(give_words(demo, second_line, 1))


def names_in_view(user):
    gutter = user.transcript.gutter
    return [user.document.name_of(turn.speaker) for turn, *_ in gutter.names()] if gutter.isVisible() else []


def test_speakers_that_are_found_late_disturb_neither_typing_nor_undo(with_open, demo, second_line, monkeypatch):
    release = threading.Event()

    def find(_tracks, words, *_rest):
        release.wait(120)
        return Speakers(("Host", "Guest"), tuple(int(at in second_line) for at in range(len(words))))

    monkeypatch.setattr(finding, "find_speakers", find)
    user = with_open(replace(demo, speakers=(), diarised=False), settle=False)
    user.select("still ")
    user.press("Del", "Return")
    user.until(lambda: user.changes)
    user.select("young")
    user.type("ol")
    assert names_in_view(user) == []
    release.set()
    user.until(lambda: names_in_view(user) == ["Host", "Guest", "Host"])
    user.type("d")
    user.press("Return")
    user.settle()
    assert (user.changes, user.word("old").speaker) == ([("young", "old"), ("still", "")], 1)
    user.press("Ctrl+Z", "Ctrl+Z")
    assert (user.changes, len(turns(user.document)), user.window.commands["undo"].isEnabled()) == ([], 3, False)


def test_renaming_giving_and_merging_are_one_step_each(talk):
    _, name, _ = list(talk.transcript.gutter.names())[1]
    QTest.mouseClick(talk.transcript.gutter, Qt.MouseButton.LeftButton, pos=name.center())
    talk.pick("Rename this speaker…")
    talk.answer("Guest")
    seen = [names_in_view(talk)]
    talk.select("then leisure")
    talk.pick("Speakers", "Give these words to", "A new speaker")
    seen.append(names_in_view(talk))
    assert "\nthen leisure\n" in talk.transcript.toPlainText()
    talk.pick("Speakers", "Merge this speaker into", "Guest")
    assert seen == [["Speaker 1", "Guest", "Speaker 1"], ["Speaker 1", "Speaker 3", "Speaker 1", "Guest", "Speaker 1"]]
    assert names_in_view(talk)[:2] == ["Speaker 1", "Guest"]
    for earlier in [*reversed(seen), ["Speaker 1", "Speaker 2", "Speaker 1"]]:
        talk.press("Ctrl+Z")
        assert names_in_view(talk) == earlier


def test_speakers_are_looked_for_again_with_their_number(talk):
    talk.pick("Speakers", "Find the speakers again…")
    talk.control("Number of speakers").setValue(1)
    talk.click("Find them")
    talk.settle()
    assert names_in_view(talk) == []
    talk.press("Ctrl+Z")
    assert len(names_in_view(talk)) == 3


def test_blank_lines_leave_no_gap_until_they_are_typed_on(with_open, demo):
    user = with_open(replace(demo, text=demo.text.replace("\n", "\n\n\n", 1)))

    def top_of(text):
        return user.point_in_text(user.session.draft.text.index(text)).y()

    assert top_of("He was") - top_of("them.") == pytest.approx(top_of("Had he") - top_of("disposed.\n"), abs=3)
    was, blank = top_of("He was"), demo.text.index("\n") + 1
    user.transcript.select(blank, blank)
    user.type("So")
    assert top_of("He was") > was + 20


def test_a_name_that_looks_like_markup_stays_text(talk):
    talk.click_before("young")
    talk.press("F2")
    talk.answer(MARKUP)
    talk.click_before("leisure")
    talk.pick("Speakers", "Give these words to", MARKUP)
    assert names_in_view(talk) == [MARKUP, "Speaker 1"]
    assert {label.textFormat() for label in talk.window.findChildren(QLabel)} == {Qt.TextFormat.PlainText}
    shown = QTextDocument()
    shown.setHtml(tip(MARKUP))
    assert shown.toPlainText() == MARKUP
