import pytest

from retake.text.times import Hint, Transcript, time_hints
from retake.text.typed import Turn, parse, parse_edit, said_asides

TALK = "Ann: so we go\nBo: and then\nAnn: back home\nBo: at last"


def as_a_document_reads(typed):
    return parse(typed.text, said_asides(typed.text, typed.spoken))


def test_each_word_has_the_label_in_force():
    typed = parse("well\nAnn: so we\ngo\n[bo's phone]: on\nAnn  0:12\nhome\n[Cy] now [laughs]")
    assert typed.turns == [Turn(1, "Ann"), Turn(4, "bo's phone"), Turn(5, "Ann"), Turn(6, "Cy")]
    assert typed.speakers == [None, "Ann", "Ann", "Ann", "bo's phone", "Ann", "Cy"]


def test_a_word_with_a_colon_is_speech_until_the_audio_shows_otherwise():
    text = "Please: call Stella\nAnn Lee: ask her\nand he said: no"
    typed = parse(text)
    assert " ".join(typed.spoken) == "please call stella ann lee ask her and he said no"
    assert typed.doubtful[:2] == [range(1), range(3, 5)]
    heard = typed.spoken[:3] + typed.spoken[5:]
    settled = parse(text, said_asides(text, heard))
    assert (settled.spoken, settled.turns) == (heard, [Turn(3, "Ann Lee")])


def test_names_in_small_letters_are_labels_where_most_lines_have_one():
    assert parse("ann: so\nbo s: we\nann: go\nbo s: on").spoken == ["so", "we", "go", "on"]
    assert len(parse("he said: so\nwe\ngo\non\nhe said: no").spoken) == 9


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Please call Stella", "Please: call Stella"),
        ("Please call\nPlease ask", "Please: call\nPlease: ask"),
        ("Note: we go\nNote we stay", "Note: we go\nNote: we stay"),
        ("Host your own", "Host: your own"),
        (f"{TALK}\nAnn come here", f"{TALK}\nAnn: come here"),
        ("Episode 12 is here\nso we go", "Episode 12: is here\nso we go"),
        ("Thank You.\n\nso we go", "Thank You\n\nso we go"),
        (TALK, TALK.replace("Bo: and", "Bob: and")),
        (TALK, TALK.replace("we go", "we\nBo: go")),
        ("so we, Bob. Go on. Yes", "Bob: so we, Bob.\nBob: Go on. Yes"),
    ],
)
def test_colons_and_labels_change_no_word(old, new):
    edited = parse_edit(new, parse(old))
    assert edited.spoken == parse(old).spoken == as_a_document_reads(edited).spoken


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (TALK, "Ann: so we go\nBo: and then", "so we go and then"),
        ("please call", "Remember: please call", "remember please call"),
        (TALK, f"{TALK}\nRemember: no", "so we go and then back home at last remember no"),
        ("Ann: Ann went\nAnn: home", "Ann: went\nAnn: home", "went home"),
        ("Note: we go", "Note: we go\nNote: on", "note we go note on"),
    ],
)
def test_an_edit_changes_only_the_words_typed(old, new, said):
    edited = parse_edit(new, parse(old))
    assert edited.spoken == said.split() == as_a_document_reads(edited).spoken


def test_a_known_speaker_s_name_makes_a_label():
    assert parse_edit("so\nCy: go", parse("so"), ["Cy"]).spoken == ["so", "go"]


def test_words_that_are_out_of_step_leave_capitals_to_mark_labels():
    text = "my 401k\nAnn: so\nhe said: go"
    words = ["my", "four", "hundred", "and", "one", "kay", "so", "he", "said", "go"]
    assert parse(text, said_asides(text, words)).spoken[-5:] == ["k", "so", "he", "said", "go"]


def test_hints_come_from_the_file_and_from_stamps_and_rise():
    text = Transcript("so we\n[00:03] go [09:00] on\nAnn  0:07\nhome", [(0, 0.5)])
    assert time_hints(text) == [Hint(0, 0.5), Hint(2, 3), Hint(4, 7)]
    assert time_hints(text + "")[0] == Hint(2, 3)
