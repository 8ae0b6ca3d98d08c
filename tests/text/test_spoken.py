import pytest

from retake import RetakeError
from retake.text.espeak import ipa_to_arpabet
from retake.text.lexicon import listed_pronunciations, pronunciations
from retake.text.phones import PHONES, unstressed
from retake.text.spoken import spoken_text
from retake.text.tokens import pause_places, tokenise


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("“Monday,”", "monday"),
        ("ill-disposed—yes", "ill disposed yes"),
        ("It’s 'quoted'", "it's quoted"),
        ("$5.50 $1 £0.01", "five dollars fifty cents one dollar one penny"),
        ("$3 million", "three million dollars"),
        ("1984 1,984", "nineteen eighty four one thousand nine hundred eighty four"),
        ("3.14 -3 007", "three point one four minus three zero zero seven"),
        ("21st 90s 50%", "twenty first nineties fifty percent"),
        ("10:05 a.m.", "ten oh five a.m."),
        ("Mr. & Dr. Who", "mister and doctor who"),
        ("café soft\u00adware", "cafe software"),
        ("— …", ""),
    ],
)
def test_spoken_forms(typed, said):
    assert spoken_text(typed) == said.split()


def test_tokens_cover_the_spoken_words_in_order():
    tokens = tokenise("Pay $3 million — in 1984.")
    assert [(token.offset, len(token.words)) for token in tokens] == [(0, 1), (4, 1), (7, 2), (15, 0), (17, 1), (20, 3)]


def test_pauses_follow_punctuation_but_not_titles():
    assert pause_places('Well, Mr. Smith said "no." Then — yes') == {1, 5, 6}


def test_a_word_outside_the_dictionary_gets_known_phones():
    assert not listed_pronunciations("zorblatt")
    (phones,) = pronunciations("zorblatt")
    assert phones[0] == "Z"
    assert {unstressed(phone) for phone in phones} <= set(PHONES)


def test_ipa_stress_moves_to_the_vowel():
    assert ipa_to_arpabet("tʃˈaɪnɚɹi") == ("CH", "AY1", "N", "ER0", "IY0")


def test_an_unpronounceable_word_is_named():
    with pytest.raises(RetakeError, match="日本"):
        pronunciations("日本")
