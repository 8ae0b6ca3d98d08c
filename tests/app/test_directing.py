"""Saying how new words should sound: by sliders, by their reading, or by saying them."""

import numpy as np
import soundfile
from PySide6.QtWidgets import QRadioButton


def spoken(document, text):
    word = document.words[document.words.texts().index(text)]
    return np.pad(document.read(word.start, word.end)[:, 0], 4000)


def test_pitch_makes_a_take_whose_curve_is_higher(user):
    user.retype("selfish", "narrow")
    user.control("Pitch").setFocus()
    user.press("End")
    user.until(lambda: user.document.patches[0].delivery.pitch == 4)
    usual, *_, raised = (np.nanmedian(outline.pitch) for outline in user.side.edit.rows.outlines.values())
    assert raised > usual + 1.5 and "higher" in user.side.edit.takes.currentItem().text()
    user.click_row(user.side.edit.takes, 0)
    assert user.control("Pitch").amount == 0


def test_a_take_is_recorded_or_taken_from_a_file(user, demo, speakers, tmp_path):
    user.retype("selfish", "respectable")
    user.press("Ctrl+Shift+T")
    user.click("Record")
    user.click("Stop")
    user.until(lambda: "only silence" in user.reads())
    speakers.spoken = spoken(demo, "respectable")
    user.click("Record")
    user.until(lambda: user.control("Level").value() > 50)
    user.until(lambda: user.control("Level").value() == 0)
    user.click("Stop")
    user.until(lambda: user.document.patches[0].method == "recorded")
    count = user.side.edit.takes.count()
    soundfile.write(tmp_path / "mine.wav", speakers.spoken, demo.rate)
    user.settle()
    user.pick("Voice", "Take from a file…")
    user.name_file(tmp_path / "mine.wav")
    assert user.side.edit.takes.currentItem().text() == f"{count + 1}   recorded"


def test_the_reading_of_new_text_is_shown_and_another_is_picked(user):
    user.select("selfish")
    user.type("$5")
    user.until(lambda: user.page.reading_hint.label.text() == "Read as “five dollars”")
    user.type(" [laughs]")
    user.until(lambda: user.page.reading_hint.label.text() == "“[laughs]” is not said")
    user.press("Esc")
    user.until(user.page.reading_hint.label.isHidden)
    user.retype("selfish", "911")
    user.press("Ctrl+Shift+P")
    other = next(choice for choice in user.dialog.findChildren(QRadioButton) if not choice.isChecked()).text()
    user.click(other)
    user.click("Say it")
    user.settle()
    assert user.changes == [("selfish", other)]
    assert user.side.edit.reading.text() == f"Read as “{other}”"
