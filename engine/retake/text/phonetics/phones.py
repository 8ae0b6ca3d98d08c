"""The phone set: ARPAbet, with a stress digit on each vowel."""

SILENCE = "SIL"
VOWELS = ("AA", "AE", "AH", "AO", "AW", "AY", "EH", "ER", "EY", "IH", "IY", "OW", "OY", "UH", "UW")
CONSONANTS = (
    "B", "CH", "D", "DH", "F", "G", "HH", "JH", "K", "L", "M", "N",
    "NG", "P", "R", "S", "SH", "T", "TH", "V", "W", "Y", "Z", "ZH",
)  # fmt: skip
# Model folders store indices into this tuple: add at the end, never reorder.
PHONES = (SILENCE, *VOWELS, *CONSONANTS)

Pronunciation = tuple[str, ...]
Sounds = tuple[Pronunciation, ...]  # every way to say one word


def unstressed(phone: str) -> str:
    return phone.rstrip("012")
