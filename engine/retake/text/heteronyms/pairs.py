"""Words that are said one way as a verb, and another as a noun or an adjective."""

import functools
from typing import NamedTuple

from retake.text.phonetics.lexicon import listed_pronunciations, with_s
from retake.text.phonetics.phones import Pronunciation

# By the odds of a verb before anything else is known. The dictionary has, or implies, both readings.
_ODDS = {
    -4: "house compact console contest incense desert perfume intimate affiliate syndicate appropriate perfect content "
    "predicate conglomerate consort interchange transplant",
    -2: "abstract addict abuse compound conflict contract contrast convict defect discount impact object project "
    "progress protest rebel subject refund deliberate moderate approximate aggregate alternate duplicate associate "
    "subordinate laminate insult implant escort discharge misuse rewrite pervert overflow conjugate intrigue",
    -0.5: "address advocate attribute construct decrease delegate elaborate estimate excuse export extract graduate "
    "import increase permit present recount suspect transport use articulate close upgrade conduct exploit diffuse "
    "incline postulate precipitate consummate degenerate update",
    1.5: "combine compress convert converse coordinate digest discard insert invite produce reject initiate animate "
    "recall reuse upset isolate deviate transform overthrow",
}
# The noun or adjective, and then the verb.
_SPELT_OUT = {
    "live": (-0.2, "L AY1 V", "L IH1 V"),
    "lives": (-0.5, "L AY1 V Z", "L IH1 V Z"),
    "wind": (-2, "W IH1 N D", "W AY1 N D"),
    "tear": (0.5, "T IH1 R", "T EH1 R"),
    "tears": (-1.5, "T IH1 R Z", "T EH1 R Z"),
    "bow": (-0.5, "B OW1", "B AW1"),
    "dove": (-0.5, "D AH1 V", "D OW1 V"),
    "sow": (2, "S AW1", "S OW1"),
    "mouth": (-4, "M AW1 TH", "M AW1 DH"),
    "resume": (0.5, "R EH1 Z AH0 M EY2", "R IH0 Z UW1 M"),
    "refuse": (2.6, "R EH1 F Y UW2 S", "R IH0 F Y UW1 Z"),
    "record": (-0.5, "R EH1 K ER0 D", "R IH0 K AO1 R D"),
    "separate": (-2, "S EH1 P ER0 IH0 T", "S EH1 P ER0 EY2 T"),
    "implement": (1.5, "IH1 M P L AH0 M AH0 N T", "IH1 M P L AH0 M EH2 N T"),
    "supplement": (-2, "S AH1 P L AH0 M AH0 N T", "S AH1 P L AH0 M EH2 N T"),
    "document": (-2, "D AA1 K Y AH0 M AH0 N T", "D AA1 K Y AH0 M EH2 N T"),
    "buffet": (-4, "B AH0 F EY1", "B AH1 F AH0 T"),
    "moped": (-2, "M OW1 P EH2 D", "M OW1 P T"),
    "diagnoses": (-2, "D AY2 AH0 G N OW1 S IY0 Z", "D AY2 AH0 G N OW1 S IH0 Z"),
}


class Pair(NamedTuple):
    odds: float
    noun: Pronunciation
    verb: Pronunciation


def _stressed(phones: Pronunciation, syllable: int) -> Pronunciation:
    vowel = [index for index, phone in enumerate(phones) if phone[-1].isdigit()][syllable]
    return tuple(f"{phone[:-1]}1" if at == vowel else phone.replace("1", "2") for at, phone in enumerate(phones))


def _from_dictionary(word: str) -> tuple[Pronunciation, Pronunciation]:
    listed = listed_pronunciations(word)
    if word.endswith("ate"):
        return (*listed[0][:-2], "AH0", "T"), (*listed[0][:-2], "EY2", "T")
    if word.endswith(("use", "ose")):
        return (*listed[0][:-1], "S"), (*listed[0][:-1], "Z")
    early = [phones for phones in listed if next(phone for phone in phones if phone[-1].isdigit()).endswith("1")]
    late = [phones for phones in listed if phones not in early]
    return early[0] if early else _stressed(late[0], 0), late[0] if late else _stressed(early[0], -1)


@functools.cache
def pairs() -> dict[str, Pair]:
    """With their forms in "s"."""
    plain = {word: Pair(odds, *_from_dictionary(word)) for odds, words in _ODDS.items() for word in words.split()}
    plain |= {word: Pair(odds, tuple(a.split()), tuple(b.split())) for word, (odds, a, b) in _SPELT_OUT.items()}
    plural = {
        word + ("es" if word.endswith("s") else "s"): Pair(odds, with_s(noun), with_s(verb))
        for word, (odds, noun, verb) in plain.items()
        if word not in ("close", "house")  # "closes" and "houses" have one reading
    }
    return plural | plain
