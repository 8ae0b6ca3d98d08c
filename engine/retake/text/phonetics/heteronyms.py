"""How a word is pronounced in its sentence."""

from collections.abc import Mapping, Sequence

from retake.text.phonetics.lexicon import known_pronunciations, pronunciations
from retake.text.phonetics.phones import Pronunciation


def pronounce_in(words: Sequence[str], marks: Mapping[int, str], index: int) -> Pronunciation:
    """`marks` holds the punctuation that comes before each word."""
    word, following = words[index], words[index + 1 : index + 2]
    if word == "the" and following and any(ways[0][-1].isdigit() for ways in known_pronunciations(following[0])[:1]):
        return "DH", "IY0"
    return pronunciations(word)[0]
