import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from retake.text.diff import diff_words
from retake.text.normalise.spoken import spoken_text
from retake.text.phonetics.lexicon import pronunciations
from retake.text.phonetics.phones import unstressed
from retake.text.readings import how_read, newly_unsaid, readings_of
from retake.text.sharing import is_own_sound, with_whole_shares
from retake.text.typed import parse

FORMS = {
    "$3-$8 $3-8 $1-2 million": "three to eight dollars three to eight dollars one to two million dollars",
    "$2k-$4k, 5%-8%, 2 - 4 kg": "two thousand to four thousand dollars five to eight percent two to four kilograms",
    "£7/week, $4.50/hr, 9 MB/s": "seven pounds per week four dollars fifty cents per hour nine megabytes per second",
    "US$9, 3M views, seat 3B": "nine u.s. dollars three million views seat three b",
    "a $20 note, the $20 I owe": "a twenty dollar note the twenty dollars i owe",
    "a $2 million deal, an 8 oz cup": "a two million dollar deal an eight ounce cup",
    "2 3/4 or 1-1/2 or 3/16": "two and three quarters or one and a half or three sixteenths",
    "8/10 or 3.5/5 or 4/5 stars": "eight out of ten or three point five out of five or four out of five stars",
    "in 3:10:05 or in 0:45": "in three hours ten minutes five seconds or in forty five seconds",
    "1:00:30 was the record": "one hour thirty seconds was the record",
    "open 8am-6pm or 8:00-9:15": "open eight a.m. to six p.m. or eight to nine fifteen",
    "on 7/4/21 or 2 June": "on july fourth twenty one or the second of june",
    "25/12/2020": "the twenty fifth of december twenty twenty",
    "World War I, WWII, Part V": "world war one world war two part five",
    "Louis XVI, Rocky II, Super Bowl XLIX": "louis the sixteenth rocky two super bowl forty nine",
    "the part I like, Malcolm X, an IV": "the part i like malcolm x an i.v.",
    "403(b), 720p, I-405, room 214": "four oh three b seven twenty p i four oh five room two fourteen",
    "call 911 or (415) 555-0100": "call nine one one or four one five five five five zero one zero zero",
    "zip 10001, 1280x720, 4x4": "zip one zero zero zero one twelve eighty by seven twenty four by four",
    "1984 was, 1234 files": "nineteen eighty four was one thousand two hundred thirty four files",
    "Python 3.12 and web 2.0": "python three point twelve and web two point oh",
    "~40, <3, 2^8, 6'1\"": "about forty less than three two to the power of eight six foot one",
    "w/ or w/o, cook/owner": "with or without cook slash owner",
    "a.org/b?c=d": "a dot org slash b question mark c equals d",
    "on iOS with an EV for the DoD": "on i o.s. with an e.v. for the d.o.d.",
    "so I AM here, WHO else, the WHO": "so i am here who else the w.h.o.",
    "we work in IT, so just DO IT now": "we work in i.t. so just do it now",
    "I said no. 4 left on ep. 4": "i said no four left on episode four",
}


@pytest.mark.parametrize("typed", FORMS)
def test_written_forms_are_read_as_people_read_them(typed):
    assert " ".join(spoken_text(typed)) == FORMS[typed]


def phones_of(words):
    return " ".join(unstressed(phone) for word in words for phone in pronunciations(word)[0])


@pytest.mark.parametrize(
    ("typed", "phones"),
    [
        ("mmm", "M"),
        ("sooo goood", "S OW G UH D"),
        ("th- s-so b- I-", "TH S S OW B AH AY"),
        ("T-test", "T IY T EH S T"),
        ("rock 'n' rollin' 'em", "R AA K AH N R OW L IH N AH M"),
        ("M&Ms", "EH M AH N D EH M Z"),
        ("x{/K AE1 T/}'s", "K AE T S"),
    ],
)
def test_noises_and_broken_words_are_not_spelt_out(typed, phones):
    assert phones_of(spoken_text(typed)) == phones


PIECES = [
    "1",
    "05",
    "20",
    "911",
    "2024",
    *"$€%/-:.,'x#~<^()kMBp ",
    "am",
    "st",
    "km",
    "XIV",
    "I",
    "May",
    "a ",
    "Henry ",
    "th",
]


@settings(max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=7).map("".join))
def test_every_token_with_a_letter_or_digit_is_said_or_shown_as_an_aside(text):
    typed = parse(f"so {text}")
    assert all(token.words or token.aside for token in typed.every_token if any(map(str.isalnum, token.text)))
    assert len(typed.sounds) == len(typed.spoken)
    assert all(phones for ways in typed.sounds for phones in ways)


def test_a_symbol_without_a_name_is_left_for_a_message():
    assert spoken_text("a ∑ b") == ["a", "∑", "b"]


def test_what_an_edit_leaves_unsaid_is_listed():
    old = parse("[laughs] so we go")
    assert newly_unsaid(old, parse("Host: [laughs] so we [really] go at 01:30:00")) == ["[really]", "01:30:00"]


def said_as(typed, reading):
    """The choice of sounds, one for each word, that spells the reading."""
    chosen = [()]
    for ways in typed.sounds:
        longer = [(*earlier, way) for earlier in chosen for way in ways]
        spelt = (" ".join(map(unstressed, sum(option, ()))) for option in longer)
        chosen = [option for option, phones in zip(longer, spelt, strict=True) if phones_of(reading).startswith(phones)]
    return next((way for way in chosen if " ".join(map(unstressed, sum(way, ()))) == phones_of(reading)), None)


@pytest.mark.parametrize(
    ("token", "reading"),
    [
        ("911", "nine eleven"),
        ("2019", "two thousand and nineteen"),
        ("$1,500", "fifteen hundred dollars"),
        ("$9.99", "nine ninety nine"),
        ("100", "a hundred"),
        ("2:03:59", "two oh three fifty nine"),
        ("10k", "ten thousand"),
        ("VIII", "the eighth"),
        ("SQL", "sequel"),
    ],
)
def test_the_aligner_is_offered_other_readings(token, reading):
    typed = parse(f"so {token}")
    assert typed.spoken[1:] != reading.split()
    assert said_as(typed, ["so", *reading.split()])


@pytest.mark.parametrize(
    ("heard", "replaced"), [("fifteen hundred", "one thousand five"), ("one thousand five hundred", "five")]
)
def test_a_reading_that_was_shared_out_is_replaced_whole(heard, replaced):
    old, new = parse("so 1,500 came"), parse("so 1,600 came")
    phones = said_as(old, ["so", *heard.split(), "came"])
    (change,) = with_whole_shares(
        diff_words(old.spoken, new.spoken), old.token_of, lambda word: is_own_sound(old.spoken[word], phones[word])
    )
    assert old.spoken[change.old.start : change.old.stop] == replaced.split()
    assert change.new == change.old


def test_how_text_is_read_is_shown_only_where_it_differs():
    typed = parse("So we’re live with a $5 GPU, well-known")
    assert how_read(typed, range(2)) is how_read(typed, range(8, 10)) is None
    assert how_read(typed, range(1, 8)) == "we're LYVE with a five dollars G P U"


@pytest.mark.parametrize("written", ["live,", "record", "911", "$5.50", "VIII", "live{/L IH1 V/}"])
def test_each_listed_reading_is_said_once_it_is_picked(written):
    typed = parse(written)
    readings = readings_of(typed, typed.tokens[0])
    assert [reading.current for reading in readings].count(True) == 1 < len(readings)
    picked = [parse(reading.token) for reading in readings]
    assert len({tuple(one.phones(range(len(one.spoken)))) for one in picked}) == len(readings)
    for reading, one in zip(readings, picked, strict=True):
        assert [other.label for other in readings_of(one, one.tokens[0]) if other.current] == [reading.label]
