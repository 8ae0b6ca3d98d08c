"""Promises that hold for any input. The examples are drawn by Hypothesis, the same ones on every run."""

import re
from itertools import pairwise

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

import retake
from retake.align.words import Word
from retake.audio.time import frames_to_samples, to_frames, to_samples
from retake.document.overlay import with_take
from retake.document.patch import Take
from retake.text.diff import diff_words
from retake.text.normalise.spoken import spoken_text
from retake.text.phonetics.lexicon import known_pronunciations
from retake.text.phonetics.phones import PHONES, unstressed
from retake.text.typed import parse

WORDS = st.lists(st.sampled_from(["a", "the", "we'll", "well", "e", "mail", "email", "u.s.", "us", "go"]), max_size=12)
PIECES = [
    *"0123456789$€.,:/-–#%&'{}[]()\n aAIſİ½²٣π🙂",
    "00",
    "st",
    "km",
    "pm",
    "GPU",
    ".com",
    "Jan. ",
    "St.",
    " million",
]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=20)
RATES = st.sampled_from([8000, 11_025, 16_000, 22_050, 44_100, 48_000, 192_000])
# For each take: the word that it replaces, how far it reaches to each side, and its length.
TAKES = st.lists(st.tuples(st.integers(0, 7), *[st.integers(0, 30)] * 2, st.integers(64, 9000)), min_size=1, max_size=5)


@given(WORDS, WORDS)
def test_the_changes_turn_the_old_words_into_the_new(old, new):
    changes, words = diff_words(old, new), list(old)
    for change in reversed(changes):
        assert change.old or change.new
        words[change.old.start : change.old.stop] = new[change.new.start : change.new.stop]
    assert [word.replace(".", "") for word in words] == [word.replace(".", "") for word in new]
    assert all(a.old.stop < b.old.start and a.new.stop < b.new.start for a, b in pairwise(changes))


@given(WORDS, WORDS, WORDS, WORDS)
def test_one_changed_place_touches_no_more_words_than_it_has(before, old, new, after):
    changes = diff_words(before + old + after, before + new + after)
    assert sum(len(change.old) for change in changes) <= len(old)
    assert sum(len(change.new) for change in changes) <= len(new)


@settings(max_examples=500)
@given(TEXTS)
def test_any_text_has_tokens_that_cover_it_and_words_with_known_phones_or_none(text):
    tokens, words = parse(text).every_token, spoken_text(text)
    assert all(text.startswith(token.text, token.offset) for token in tokens)
    assert "".join("".join(token.text for token in tokens).split()) == "".join(text.split())
    assert [index for token in tokens for index in token.words] == list(range(len(words)))
    for phones in (phones for word in words for phones in known_pronunciations(word)):
        assert phones and set(map(unstressed, phones)) <= set(PHONES)


@given(RATES, st.integers(0, 12 * 3600 * 100))
def test_frames_seconds_and_samples_agree_for_twelve_hours(rate, frame):
    sample = frames_to_samples(frame, rate)
    assert to_frames(sample, rate) == frame
    assert to_samples(sample / rate, rate) == sample
    assert abs(100 * sample - frame * rate) <= 50


def with_takes(document, takes):
    for index, before, after, length in takes:
        word = document.words[index]
        start, end = word.start - before, word.end + after
        new = Word("so", start + 31, ("S", "OW1"), (1, length - 63))
        take = Take(start, end, (np.full((length, 1), 0.5),), (new,), "generated")
        document = with_take(document, range(index, index + 1), take)
    return document


@given(TAKES, st.lists(st.integers(0, 47_000), min_size=1, max_size=20))
def test_time_maps_both_ways_and_in_order(short, takes, samples):
    edited = with_takes(short, takes)
    mapped = [edited.output_time(sample) for sample in sorted(samples)]
    assert mapped == sorted(mapped)
    assert edited.output_time(short.length) == edited.length
    for sample in samples:
        if not any(patch.start <= sample < patch.end for patch in edited.patches):
            at = edited.output_time(sample)
            assert edited.source_time(at) == sample
            assert edited.read(at, at + 1) == short.read(sample, sample + 1)


@given(takes=TAKES)
def test_no_takes_change_a_sample_outside_the_report(short, assert_untouched, takes):
    edited = with_takes(short, takes)
    assert_untouched(short.read(0, short.length), edited.read(0, edited.length), edited.report())


@pytest.fixture(scope="module")
def imperfect(clip, tmp_path_factory):
    """24-bit stereo, whose transcript has a wrong word, two that are not said, and lacks the last two."""
    path = tmp_path_factory.mktemp("imperfect") / "in.flac"
    soundfile.write(path, np.outer(np.tile(soundfile.read(clip)[0], 2), [0.9, -0.4]), 16_000, "PCM_24")
    text = "he was not an ill marmalade young man purple monkeys he was not an ill disposed"
    document = retake.open_document(path, text)
    assert document.gaps and any(word.start == word.end for word in document.words)
    return document


@settings(max_examples=8)
@given(
    st.lists(
        st.tuples(st.integers(0, 16), st.integers(0, 2), st.sampled_from(["", "old", "$5"])), min_size=1, max_size=2
    )
)
def test_no_retyping_changes_a_sample_outside_the_report(imperfect, editor, assert_untouched, retypings):
    edited, output = imperfect, imperfect.recording.path.with_name("out.flac")
    for index, count, typed in retypings:
        tokens = edited.text.split()
        tokens[index : index + count] = [typed]
        try:
            edited = editor.retype(edited, " ".join(tokens))
        except retake.RetakeError as error:  # the two words that are not said stand beside speech with no text
            assert re.match("Cannot cut “(purple|monkeys)", str(error))
    assert [word.text for word in edited.words] == spoken_text(edited.text)
    edited.export(output)
    assert_untouched(*(soundfile.read(path)[0] for path in (imperfect.recording.path, output)), edited.report())
