"""Phones as people type and read them: `/R EH1 D/` in a respelling, and "RED" on the screen."""

import re
from itertools import pairwise

from retake.text.phonetics.phones import CONSONANTS, VOWELS, Pronunciation, unstressed

_LETTERS = {
    "AA": "ah", "AE": "a", "AH": "uh", "AO": "aw", "AW": "ow", "AY": "y", "EH": "e", "ER": "er", "EY": "ay", "IH": "i",
    "IY": "ee", "OW": "oh", "OY": "oy", "UH": "uu", "UW": "oo", "DH": "th", "HH": "h", "JH": "j",
}  # fmt: skip
_ONSET = r"(?:S )?(?:[PBKGF] [LR]|[TD] R|TH R|[KST] W|[PBKFMV] Y|[PTK])|S [LMN]|(?!NG)\w+"


def as_phones(respelling: str) -> str | None:
    """The spoken word for ARPAbet between slashes, such as "/r_eh1_d/". None for any other respelling."""
    if not (found := re.fullmatch(r"\s*/([A-Za-z012 ]+)/\s*", respelling)):
        return None
    phones = [f"{phone}0" if phone in VOWELS else phone for phone in found[1].upper().split()]
    known = phones and all(phone in CONSONANTS or (phone[:-1] in VOWELS and phone[-1] in "012") for phone in phones)
    return f"/{'_'.join(phones).lower()}/" if known else None


def _syllables(phones: Pronunciation) -> list[Pronunciation]:
    vowels = [index for index, phone in enumerate(phones) if phone[-1].isdigit()]
    starts = [0]
    for earlier, vowel in pairwise(vowels):
        closed = phones[earlier] in ("AE1", "EH1", "IH1")  # these read wrongly at a syllable's end
        onsets = (at for at in range(earlier + 1 + closed, vowel) if re.fullmatch(_ONSET, " ".join(phones[at:vowel])))
        starts.append(next(onsets, vowel))
    return [phones[start:stop] for start, stop in zip(starts, [*starts[1:], len(phones)], strict=True)]


def sounded_out(phones: Pronunciation) -> str:
    """As in "REK-erd": hyphens part the syllables, and capitals mark the stress."""
    written = []
    for syllable in _syllables(phones):
        letters = "".join(_LETTERS.get(unstressed(phone), phone.lower()) for phone in syllable)
        if unstressed(syllable[0]) == "AY":
            letters = f"eye{letters[1:]}"
        elif "AY" in map(unstressed, syllable[-2:-1]):
            letters += "e"
        elif syllable[-1] == "S" and len(syllable) > 1 and syllable[-2][-1].isdigit():
            letters += "s"
        written.append(letters.upper() if any(phone.endswith("1") for phone in syllable) else letters)
    return "-".join(written)
