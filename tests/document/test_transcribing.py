from dataclasses import replace
from itertools import pairwise, permutations

import pytest

from retake.align.placement import Placement
from retake.document.opening.added_text import added_text
from retake.document.opening.transcribing import Heard, nearest_first, untranscribed
from retake.document.overlay import with_take
from retake.draft.draft import Draft
from retake.takes.cut import cut


@pytest.fixture(scope="module")
def parts(demo):
    """The demo in three, cut in the middle of sentences."""
    firsts = [0, demo.words.texts().index("prudently"), demo.words.texts().index("woman"), len(demo.words)]
    edges = [0, *(demo.words[at].start for at in firsts[1:-1]), demo.length]
    return [
        Heard(demo.typed.quote(range(a, b)), Placement(list(demo.words[a:b]), []), *span, True)
        for (a, b), span in zip(pairwise(firsts), pairwise(edges), strict=True)
    ]


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_parts_can_be_heard_in_any_order(demo, parts, order):
    document = replace(demo, text="", source_words=(), gaps=((0, demo.length),))
    for index in order:
        before, document = document, parts[index].into(document)
        added = added_text(before, document)
        assert document.typed.spoken == document.words.texts()
        assert added.text.strip() == parts[index].text == document.typed.quote(added.words)
        assert Draft.of(before).amended(parts[index].into).pieces == Draft.of(document).pieces
    assert document.text.split() == demo.text.split() and not document.gaps


def test_a_sentence_runs_on_in_its_line_unless_it_would_be_read_otherwise(demo, parts):
    first = parts[0].first(demo.recording)
    assert "might be prudently" in parts[1].into(first).text
    assert "might be\nprudently" in replace(parts[1], punctuated=False).into(first).text
    assert replace(parts[1], text="million")._spaced("It was $5", "") == "\nmillion"


def test_edits_and_typing_after_a_new_part_keep_their_words(demo, parts):
    document = parts[2].into(parts[0].first(demo.recording))
    assert untranscribed(document) == [(parts[1].start, parts[1].stop)]
    at = document.words.texts().index("still")
    document = with_take(document, range(at, at + 1), cut(document, range(at, at + 1)))
    draft = Draft.of(replace(document, text=document.text.replace("still ", "")))
    at, end = draft.text.index("even"), len(parts[0].text)
    draft = draft.pasting(at, at + 4, draft.copy(end - 8, end + 6)).typing(end, end, " very").amended(parts[1].into)
    assert "be very prudently" in draft.text and "he might might be woman have" in draft.text
    copied = [(piece.pasted_from.text[piece.origin :], piece.text) for piece in draft.pieces if piece.pasted_from]
    assert len(copied) == 2 and all(source.startswith(text) for source, text in copied)
    assert [(edit["old"], edit["new"]) for edit in draft.document.report()["edits"]] == [("still", "")]
    assert draft.document.typed.spoken == draft.document.words.texts()


def test_a_stretch_that_an_edit_has_replaced_is_left_alone(demo, parts):
    document = parts[2].into(parts[0].first(demo.recording))
    both = range(len(parts[0].placed.words) - 1, len(parts[0].placed.words) + 1)
    document = with_take(document, both, cut(document, both))
    assert untranscribed(document) == [] and parts[1].into(document) is document


def test_hearing_follows_the_view():
    views = iter([25, 25, 0, 35])
    spans = [(0, 10), (10, 20), (20, 30), (30, 40)]
    assert [start for start, _ in nearest_first(spans, lambda: next(views))] == [20, 30, 0, 10]
