from dataclasses import replace

import pytest

from retake import RetakeError
from retake.align.placement import spread
from retake.document.opening.aligning import align_document
from retake.document.retiming import move_edge
from retake.draft.correction import correct

YOUNG = 6


def with_young_unplaced(short):
    words = list(short.words)
    words[YOUNG:] = [*spread(["young"], *[words[YOUNG].start] * 2), words[-1]]
    return replace(short, source_words=tuple(words))


@pytest.mark.parametrize("new", ["", "old "], ids=["deleted", "retyped"])
def test_a_word_whose_sound_lies_in_a_gap_or_in_a_neighbour_does_not_go_from_the_text_alone(short, editor, typing, new):
    young, unplaced = short.words[YOUNG], with_young_unplaced(short)
    for document in (
        replace(unplaced, gaps=((young.start, young.end),)),
        move_edge(unplaced, YOUNG + 1, False, young.start),
    ):
        with pytest.raises(RetakeError, match="Cannot cut “young”"):
            editor.retype(document, short.text.replace("young ", new))
        assert "young" not in correct(typing(document, "young ", "")).words.texts()


def test_an_interjection_that_was_not_found_is_not_dropped_from_the_text_alone(short, editor):
    document = align_document(short.recording, "Ann: He was not an ill-disposed\nBob: Absolutely.\nAnn: young man.")
    with pytest.raises(RetakeError, match="Absolutely"):
        editor.retype(document, "Ann: He was not an ill-disposed young man.")


@pytest.mark.parametrize("unsaid", ["particular", "and on the whole quite a respectable"])
def test_words_that_were_never_said_leave_the_text_and_cut_nothing(short, editor, unsaid):
    document = align_document(short.recording, short.text.replace("young", f"{unsaid} young"), anyway=True)
    edited = editor.retype(document, short.text)
    assert not edited.edits and edited.words.texts() == short.words.texts()
