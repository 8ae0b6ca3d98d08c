import numpy as np
import pytest

import retake
from retake.draft.draft import Draft
from retake.project.archive import Project, save_project
from retake_app.work import voices


@pytest.fixture
def heard(user, speakers):
    def last():
        user.until(lambda: not user.window.player.playing)
        return speakers.streams[-1].samples

    return last


def around(document, span):
    return document.read(span[0] - document.rate, span[1] + document.rate)


def test_an_edit_plays_in_context_and_one_key_switches_before_and_after(user, demo, heard, speakers):
    user.retype("selfish", "nervous")
    patch, after = user.document.patches[0], around(user.document, user.document.patch_spans[0])
    np.testing.assert_array_equal(heard(), after)
    user.press("F6")
    np.testing.assert_array_equal(heard(), around(demo, (patch.start, patch.end)))
    assert user.control("Before").isChecked()
    user.press("F6")
    np.testing.assert_array_equal(heard(), after)
    speakers.room = 2.5 * len(after)
    user.click("Loop")
    user.press("F5")
    user.until(lambda: len(speakers.streams) == 4 and len(speakers.streams[-1].samples) > 2 * len(after))
    user.press("Ctrl+Space")
    np.testing.assert_array_equal(heard()[: 2 * len(after)], np.tile(after, (2, 1)))


def test_takes_are_picked_added_and_sped_up_long_after_the_edit(user, heard):
    user.retype("selfish", "amiable")
    user.retype("leisure", "time")
    user.press("Alt+Down")
    takes = user.side.edit.takes
    borrowed = next(row for row in range(takes.count()) if "borrowed" in takes.item(row).text())
    user.click_row(takes, 1)
    user.press(*["Down"] * (borrowed - 1))
    assert user.document.patches[1].methods == ("borrowed",)
    np.testing.assert_array_equal(heard(), around(user.document, user.document.patch_spans[1]))
    count = takes.count()
    user.click("Another take")
    user.settle()
    assert (takes.count(), takes.currentRow(), user.document.patches[1].methods) == (count + 1, count, ("generated",))
    lengths = []
    for key, speed in (("Home", 0.7), ("End", 1.3)):
        user.side.edit.directing.sliders[0].setFocus()
        user.press(key)
        user.until(lambda speed=speed: user.document.patches[1].delivery.speed == speed)
        lengths.append(sum(user.word("amiable").lengths))
    assert lengths[0] > 1.5 * lengths[1]
    assert user.changes == [("leisure", "time"), ("selfish", "amiable")]


def test_regenerate_says_the_same_words_again(user, demo):
    user.select("young man")
    user.click("Regenerate")
    user.settle()
    assert (user.changes, user.document.text) == ([("young man", "young man")], demo.text)
    assert user.document.patches[0].methods == ("generated",)


def test_typing_during_a_take_is_kept(user, hold):
    release = hold("say_again")
    user.select("young")
    user.press("Ctrl+R")
    user.select("leisure")
    user.type("time")
    release.set()
    user.until(lambda: user.session.settled)
    assert user.changes == [("leisure", "time"), ("young", "young")]


def test_a_voice_is_learnt_and_saved_or_the_learning_is_cancelled(user, monkeypatch, tmp_path):
    monkeypatch.setattr(voices, "LEARNING_SECONDS", 3600)
    user.press("Ctrl+L")
    user.until(lambda: user.window.status.activities[user.window.voices.worker].isVisible())
    user.click("Cancel")
    monkeypatch.setattr(voices, "LEARNING_SECONDS", 0.5)
    assert not user.session.voices
    user.click("Learn this voice")
    learnt = user.until(lambda: user.session.voices)
    user.press("Ctrl+S")
    user.settle()
    user.press("Ctrl+W")
    user.open(tmp_path / "talk.retake")
    assert user.session.voices == learnt


def test_the_speech_at_the_caret_is_heard_before_an_edit_needs_it(user, editor, monkeypatch):
    places = []
    monkeypatch.setattr(editor, "warm_up", lambda _document, place, _progress: places.append(place))
    user.select("selfish")
    user.until(lambda: user.word("selfish").start in places, 20)
    assert not user.session.worker.title


def test_a_model_that_cannot_learn_says_so_and_still_edits(sit_down, short, data, tmp_path):
    save_project(Project(Draft.of(short)), tmp_path / "short.retake")
    matcha = retake.Editor(data / "formats" / "model-1-matcha")
    user, problems = sit_down(lambda: matcha), []
    user.window.voices.worker.failed.connect(problems.append)
    user.open(tmp_path / "short.retake")
    user.press("Ctrl+L")
    user.until(lambda: problems, 60)
    assert "Only a compact E1" in problems[0]
    user.retype("young", "old")
    assert user.changes == [("young", "old")]


def test_borrowed_takes_that_come_late_disturb_neither_typing_nor_undo(user, demo, hold):
    release = hold("other_takes")
    user.select("selfish")
    user.type("amiable")
    user.press("Return")
    user.until(lambda: user.changes)
    assert user.document.edits[-1].patches[-1].method == "generated"
    user.select("leisure")
    user.type("time")
    release.set()
    user.settle()
    assert user.document.edits[-1].patches[-1].method == "borrowed"
    user.press("Return")
    user.settle()
    assert user.changes == [("leisure", "time"), ("selfish", "amiable")]
    user.press("Ctrl+Z")
    assert user.document.edits[-1].patches[-1].method == "borrowed"
    user.press("Ctrl+Z")
    assert (user.changes, user.session.draft.text) == ([], demo.text)


def test_a_cancelled_search_for_borrowed_takes_starts_again_when_the_edit_is_chosen(user, hold):
    release = hold("other_takes")
    user.select("selfish")
    user.type("amiable")
    user.press("Return")
    user.until(lambda: user.changes)
    user.select("leisure")
    user.session.worker.cancel()
    release.set()
    user.settle()
    assert user.document.edits[-1].patches[-1].method == "generated"
    user.select("amiable is")
    user.settle()
    assert user.document.edits[-1].patches[-1].method == "borrowed"
