from dataclasses import replace

import pytest

from retake.align.placement import spread
from retake.document.unspoken import prefer_unspoken
from retake.text.diff import Change


def with_silent(document, text, silent):
    """The words at these indices have no sound."""
    words, at = [], 0
    for index, word in enumerate(text.split()):
        words += spread([word], at, at := at + 1000 * (index not in silent))
    return replace(document, text=text, source_words=tuple(words))


def deletion(start, stop):
    return Change(range(start, stop), range(start, start))


@pytest.mark.parametrize("deleted", [1, 2, 4])
@pytest.mark.parametrize("silent", [1, 3, 4])
def test_either_copy_stands_for_the_one_with_no_sound(short, silent, deleted):
    document = with_silent(short, "so we went home we went home again", range(silent, silent + 3))
    assert prefer_unspoken(document, [deletion(deleted, deleted + 3)]) == [deletion(silent, silent + 3)]


def test_words_that_were_said_twice_are_cut_where_they_were_deleted(short):
    document = with_silent(short, "so we went we went home", ())
    assert prefer_unspoken(document, [deletion(1, 3)]) == [deletion(1, 3)]


def test_a_deletion_does_not_slide_into_another_change(short):
    document = with_silent(short, "so we went we went home", (3, 4))
    changes = [deletion(1, 3), Change(range(4, 5), range(2, 3))]
    assert prefer_unspoken(document, changes) == changes
