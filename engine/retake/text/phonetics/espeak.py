"""Pronunciations for words outside the dictionary, from eSpeak NG through phonemizer."""

import functools
import re
import sys
import threading
from pathlib import Path
from typing import Any

from retake.text.phonetics.ascii_folder import ascii_folder
from retake.text.phonetics.phones import VOWELS, Pronunciation

_ARPABET = {
    "aɪ": "AY", "aʊ": "AW", "eɪ": "EY", "oʊ": "OW", "ɔɪ": "OY", "dʒ": "JH", "tʃ": "CH", "n̩": "AH N",
    "a": "AA", "ɑ": "AA", "ɒ": "AA", "æ": "AE", "ɐ": "AH", "ə": "AH", "ʌ": "AH", "ɔ": "AO", "o": "AO",
    "e": "EH", "ɛ": "EH", "ɚ": "ER", "ɜ": "ER", "ɪ": "IH", "ᵻ": "IH", "i": "IY", "ʊ": "UH", "u": "UW",
    "b": "B", "d": "D", "ð": "DH", "f": "F", "ɡ": "G", "h": "HH", "ç": "HH", "j": "Y", "k": "K", "x": "K",
    "l": "L", "ɬ": "L", "m": "M", "n": "N", "ɲ": "N Y", "ŋ": "NG", "p": "P", "r": "R", "ɹ": "R", "s": "S",
    "ʃ": "SH", "t": "T", "ɾ": "T", "ʔ": "T", "θ": "TH", "v": "V", "w": "W", "z": "Z", "ʒ": "ZH",
}  # fmt: skip
_STRESS = {"ˈ": "1", "ˌ": "2"}
_SYMBOL = re.compile("|".join(sorted([*_ARPABET, *_STRESS], key=len, reverse=True)))
# phonemizer passes the path as UTF-8, Windows reads it in its own code page, and eSpeak NG then ends the process.
_NEEDS_ASCII_PATH = sys.platform == "win32"
_espeak_lock = threading.Lock()  # the library keeps global state


@functools.cache
def _backend() -> Any:
    import espeakng_loader
    from phonemizer.backend import EspeakBackend
    from phonemizer.backend.espeak.wrapper import EspeakWrapper

    EspeakWrapper.set_library(espeakng_loader.get_library_path())
    data = Path(espeakng_loader.get_data_path())
    EspeakWrapper.set_data_path(str(ascii_folder(data) if _NEEDS_ASCII_PATH else data))
    return EspeakBackend("en-us", with_stress=True, language_switch="remove-flags")


def ipa_to_arpabet(ipa: str) -> Pronunciation:
    phones: list[str] = []
    stress = "0"
    for symbol in _SYMBOL.findall(ipa):
        if symbol in _STRESS:
            stress = _STRESS[symbol]
            continue
        for phone in _ARPABET[symbol].split():
            if phone in VOWELS:
                phones.append(phone + stress)
                stress = "0"
            elif not (phone == "R" and phones and phones[-1].startswith(("ER", "R"))):
                phones.append(phone)
    return tuple(phones)


def guess_pronunciation(word: str) -> Pronunciation:
    with _espeak_lock:
        return ipa_to_arpabet(" ".join(_backend().phonemize([word], strip=True)))
