import json
from dataclasses import replace

import av
import pytest
from praatio import textgrid

from retake.document.speakers import give_words, merge_speakers, rename_speaker
from retake.export.text import plain_text
from retake.export.timings import export_timings
from retake.text.typed import parse


@pytest.fixture(scope="module")
def talk(short):
    """Ann says "He was not", and Bob the rest."""
    return rename_speaker(rename_speaker(give_words(short, range(3, len(short.words)), 1), 0, "Ann"), 1, "Bob")


@pytest.fixture
def written(tmp_path):
    def write(document, suffix):
        export_timings(document, path := tmp_path / f"out.{suffix}")
        return path.read_text("utf-8")

    return write


def cues(text):
    return [block.splitlines()[-1] for block in text.split("\n\n") if "-->" in block]


def test_every_format_names_the_speakers(talk, written, tmp_path):
    assert [word["speaker"] for word in json.loads(written(talk, "json"))["words"]] == ["Ann"] * 3 + ["Bob"] * 4
    assert plain_text(talk) == "Ann: He was not\n\nBob: an ill-disposed young man.\n"
    assert cues(written(talk, "vtt")) == ["<v Ann>He was not", "<v Bob>an ill-disposed young man."]
    written(talk, "TextGrid")
    grid = textgrid.openTextgrid(str(tmp_path / "out.TextGrid"), includeEmptyIntervals=False)
    assert grid.tierNames == ("words", "phones", "speakers")
    assert [(entry.label, entry.start) for entry in grid.getTier("speakers").entries] == [
        ("Ann", talk.words[0].start / talk.rate),
        ("Bob", talk.words[3].start / talk.rate),
    ]


def test_one_unnamed_speaker_is_named_only_in_json(short, written):
    first = json.loads(written(short, "json"))["words"][0]
    assert first["speaker"] == "Speaker 1" and "track" not in first
    assert "Speaker" not in plain_text(short) + written(short, "vtt") + written(short, "TextGrid")


def test_labels_in_the_text_take_the_present_names(talk, written):
    labelled = replace(
        talk, text="HOST: He was not\nGUEST: [laughs]\nHOST: [sighs]\nGUEST (0:01): an ill-disposed young man."
    )
    assert (
        plain_text(labelled) == "Ann: He was not\nBob: [laughs]\nAnn: [sighs]\nBob (0:01): an ill-disposed young man.\n"
    )
    labelled = replace(talk, text="HOST: He was not —\nGUEST: an ill-disposed young man.")
    assert cues(written(labelled, "vtt")) == ["<v Ann>He was not —", "<v Bob>an ill-disposed young man."]
    assert cues(written(labelled, "srt")) == ["Ann: He was not —", "Bob: an ill-disposed young man."]
    speakers = [word["speaker"] for word in json.loads(written(labelled, "json"))["words"]]
    assert speakers == ["Ann"] * 5 + ["Bob"] * 5
    assert "Bob" not in plain_text(merge_speakers(labelled, 1, 0))


def test_a_name_stays_text(talk, written, tmp_path):
    name = '1 <b>"R&D"</b> -->'
    odd = rename_speaker(talk, 1, name)
    assert '<v 1 &lt;b&gt;"R&amp;D"&lt;/b&gt; --&gt;>an' in written(odd, "vtt")
    with av.open(str(tmp_path / "out.vtt")) as container:
        assert sum(packet.size > 0 for packet in container.demux()) == 2
    written(odd, "TextGrid")
    grid = textgrid.openTextgrid(str(tmp_path / "out.TextGrid"), includeEmptyIntervals=False)
    assert grid.getTier("speakers").entries[1].label == name
    assert parse(plain_text(odd)).speakers[-1] == name


def test_a_word_under_another_speaker_s_keeps_its_true_times(talk, written):
    words = list(talk.source_words)
    words[3] = replace(words[3], reach=(-8000, 0))
    entry = json.loads(written(replace(talk, source_words=tuple(words)), "json"))["words"][3]
    assert entry["start"] == pytest.approx(words[3].start / talk.rate - 0.5)
