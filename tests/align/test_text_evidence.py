"""What the audio decides about a text, and what a text's times decide about the audio."""

from dataclasses import replace

import numpy as np
import pytest

from retake.align.cutting.hints import offset_of
from retake.document.opening.aligning import align_document
from retake.document.unspoken import prefer_unspoken
from retake.draft.correction import correct
from retake.draft.draft import Draft
from retake.text.diff import Change
from retake.text.times import Transcript


def saying(document, *spans):
    """A recording of these spans of another's, in a row."""
    return replace(document.recording, samples=np.concatenate([document.render(*span) for span in spans]))


def test_a_word_before_a_colon_is_a_label_only_if_it_is_not_said(short):
    labelled = align_document(short.recording, "Marianne: he was not an ill disposed young man")
    assert labelled.words == short.words
    assert labelled.typed.speakers[0] == "Marianne"
    said = align_document(
        saying(short, (short.words[6].start, short.length), (0, short.length)), f"Young: man {short.text}"
    )
    assert said.words.texts()[:2] == ["young", "man"]


@pytest.mark.parametrize(("first", "count"), [(0, 22), (22, 8), (40, 3), (27, 1)])
@pytest.mark.parametrize("copy", [0, 1])
def test_neither_copy_of_a_passage_written_twice_holds_its_sound_alone(demo, first, count, copy):
    texts = demo.words.texts()
    document = align_document(demo.recording, " ".join(texts[: first + count] + texts[first:]))
    start = first + copy * count
    [change] = prefer_unspoken(document, [Change(range(start, start + count), range(start, start))])
    assert not any(sum(document.words[index].lengths) for index in change.old)


@pytest.mark.parametrize("reading", [0, 1])
def test_a_file_s_times_choose_between_two_readings_of_a_passage(demo, reading):
    start, stop = demo.words[22].start, demo.words[43].end
    recording, texts = saying(demo, (0, stop), (start, demo.length)), demo.words.texts()
    starts = [word.start + (stop - start) * (n > 43 - 22 * reading) for n, word in enumerate(demo.words)]
    offsets = np.cumsum([0, *(len(text) + 1 for text in texts)]).tolist()
    late = 3600  # as a video editor's timecode is
    text = Transcript(" ".join(texts), [(offsets[n], late + starts[n] / demo.rate) for n in range(0, len(texts), 4)])
    found = [word.start for word in align_document(recording, text).words]
    assert np.abs(np.subtract(found, starts)[[*range(24, 41), 60]]).max() < 0.15 * demo.rate


def test_times_in_whole_seconds_are_hints_too(demo):
    texts = demo.words.texts()
    offsets = np.cumsum([0, *(len(text) + 1 for text in texts)]).tolist()
    text = Transcript(" ".join(texts), [(offsets[n], demo.words[n].start // demo.rate) for n in range(0, 60, 10)])
    found = align_document(demo.recording, text).words
    assert max(abs(a.start - b.start) for a, b in zip(found, demo.words, strict=True)) < 0.1 * demo.rate


def test_the_times_of_another_cut_are_dropped():
    hints = np.array([range(20), range(0, 60, 3)])
    assert offset_of(hints, np.array([[0, 19], [0, 57]])) == 0
    assert offset_of(hints, np.array([[0, 19], [10, 67]])) == -10
    assert offset_of(hints, np.array([[0, 8, 19], [0, 4, 9]])) is None


def test_a_correction_keeps_who_speaks(demo):
    words = tuple(replace(word, speaker=int(n > 10)) for n, word in enumerate(demo.words))
    document = replace(demo, source_words=words, speakers=("Ann", "Bo"))
    draft = replace(Draft.of(document), correcting=True).typing(*document.typed.span_of(range(11, 12)), "munch")
    assert [word.speaker for word in correct(draft).words] == [word.speaker for word in words]
