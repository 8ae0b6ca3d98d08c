"""Forced alignment of a short stretch of speech to exactly the words given, with pocketsphinx."""

from collections.abc import Sequence

import numpy as np
from pocketsphinx import Decoder

from retake.align.words import Word, word_between
from retake.audio.signal import resample, to_pcm16
from retake.audio.time import SPEECH_RATE, frames_to_samples
from retake.text.lexicon import pronunciations
from retake.text.phones import Pronunciation, unstressed

# The default beams lose the only path through spontaneous speech.
_BEAMS = {"beam": 1e-120, "wbeam": 1e-100, "pbeam": 1e-120}


def decode(decoder: Decoder, audio: bytes) -> None:
    """Run a decoder's search over 16-bit audio at SPEECH_RATE."""
    decoder.reinit_feat()  # forget the last noise estimate, so results do not depend on order
    decoder.start_utt()
    decoder.process_raw(audio, full_utt=True)
    decoder.end_utt()


class Sphinx:
    """One decoder. It is not to be shared between threads."""

    def __init__(self) -> None:
        self._decoder = Decoder(lm=None, dict=None, bestpath=False, loglevel="FATAL", **_BEAMS)
        self._entries: dict[str, Pronunciation] = {}

    def align(self, samples: np.ndarray, rate: int, words: Sequence[str]) -> list[Word] | None:
        """Align all of `words` to mono `samples`; None if they do not fit."""
        for word in words:
            self._learn(word)
        audio = to_pcm16(resample(samples, rate, SPEECH_RATE))
        self._decoder.set_align_text(" ".join(words))
        decode(self._decoder, audio)
        if self._decoder.hyp() is None:
            return None
        try:
            self._decoder.set_alignment()
            decode(self._decoder, audio)
        except RuntimeError:
            return None
        found = []
        for entry in self._decoder.get_alignment() or ():
            if entry.name not in self._entries:
                continue
            frames = [*(phone.start for phone in entry), entry.start + entry.duration]
            edges = [min(frames_to_samples(frame, rate), len(samples)) for frame in frames]
            found.append(word_between(entry.name.partition("(")[0], self._entries[entry.name], edges))
        return found if [word.text for word in found] == list(words) else None

    def _learn(self, word: str) -> None:
        if word in self._entries:
            return
        distinct: dict[str, Pronunciation] = {}
        for phones in pronunciations(word):
            distinct.setdefault(" ".join(map(unstressed, phones)), phones)
        for number, (plain, phones) in enumerate(distinct.items(), 1):
            name = word if number == 1 else f"{word}({number})"
            self._decoder.add_word(name, plain, update=False)
            self._entries[name] = phones
