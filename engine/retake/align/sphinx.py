"""Forced alignment of a short stretch of speech, down to phones, with pocketsphinx."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pocketsphinx import Decoder

from retake.align.words import Word, word_between
from retake.audio.signal import resample, to_pcm16
from retake.audio.time import SPEECH_RATE, frames_to_samples
from retake.text.lexicon import pronunciations
from retake.text.phones import Pronunciation, unstressed

# The default beams lose the only path through spontaneous speech.
_BEAMS = {"beam": 1e-120, "wbeam": 1e-100, "pbeam": 1e-120}


@dataclass(frozen=True)
class Alignment:
    words: list[Word]
    scores: list[float]
    """Each word's acoustic log score a frame. Zero is a perfect fit."""


class Sphinx:
    """One decoder. It is not to be shared between threads."""

    def __init__(self) -> None:
        self._decoder = Decoder(lm=None, dict=None, bestpath=False, loglevel="FATAL", **_BEAMS)
        self._entries: dict[str, Pronunciation] = {}

    def align(self, samples: np.ndarray, rate: int, words: Sequence[str]) -> Alignment | None:
        """Align all of `words` to mono `samples`; None if they do not fit."""
        audio = self._start(samples, rate, words)
        self._decoder.end_utt()
        if self._decoder.hyp() is None:
            return None
        try:
            self._decoder.set_alignment()
            self._hear(audio)
            self._decoder.end_utt()
        except RuntimeError:
            return None
        found = Alignment([], [])
        for entry in self._decoder.get_alignment() or ():
            if entry.name not in self._entries:
                continue
            frames = [*(phone.start for phone in entry), entry.start + entry.duration]
            edges = [min(frames_to_samples(frame, rate), len(samples)) for frame in frames]
            found.words.append(word_between(entry.name.partition("(")[0], self._entries[entry.name], edges))
            found.scores.append(entry.score / max(entry.duration, 1))
        return found if [word.text for word in found.words] == list(words) else None

    def follow(self, samples: np.ndarray, rate: int, words: Sequence[str]) -> list[tuple[int, int]]:
        """The spans of as many of the first `words` as are said in `samples`."""
        self._start(samples, rate, words)
        # Before the utterance ends, the best path need not reach the last word.
        spans = [
            (frames_to_samples(heard.start_frame, rate), frames_to_samples(heard.end_frame + 1, rate))
            for heard in self._decoder.seg() or ()
            if heard.word in self._entries
        ]
        self._decoder.end_utt()
        return spans

    def _start(self, samples: np.ndarray, rate: int, words: Sequence[str]) -> bytes:
        for word in words:
            self._learn(word)
        audio = to_pcm16(resample(samples, rate, SPEECH_RATE))
        self._decoder.set_align_text(" ".join(words))
        self._hear(audio)
        return audio

    def _hear(self, audio: bytes) -> None:
        self._decoder.reinit_feat()  # forget the last noise estimate, so results do not depend on order
        self._decoder.start_utt()
        self._decoder.process_raw(audio, full_utt=True)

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
