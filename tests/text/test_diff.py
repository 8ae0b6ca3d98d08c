import pytest

from retake.text.diff import diff_words
from retake.text.normalise.spoken import spoken_text


def audible(old, new):
    old, new = spoken_text(old), spoken_text(new)
    return [
        (" ".join(old[i] for i in change.old), " ".join(new[i] for i in change.new))
        for change in diff_words(old, new)
        if change.audible
    ]


def test_several_kinds_of_change_at_once():
    changes = audible("so see you on Monday at noon", "see you all on Tuesday at noon sharp")
    assert changes == [("so", ""), ("", "all"), ("monday", "tuesday"), ("", "sharp")]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("hello world", "Hello, WORLD!"),
        ("ill disposed", "ill-disposed"),
        ("send an e-mail", "send an email"),
        ("its dont", "it's don’t"),
        ("the U.S. army", "the US army"),
        ("twenty one", "21"),
        ("a b", "a — b"),
    ],
)
def test_spelling_alone_is_silent(old, new):
    assert audible(old, new) == []


def test_an_apostrophe_that_changes_the_sound_counts():
    assert audible("well go", "we'll go") == [("well", "we'll")]


def test_a_repeated_word_loses_one_copy():
    assert audible("it is is so", "it is so") == [("is", "")]


def test_an_insertion_that_repeats_a_neighbour_stays_in_one_piece():
    assert audible("on the hill", "on top of the big green hill") == [("", "top of"), ("", "big green")]
