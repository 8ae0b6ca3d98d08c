"""Finding where in a long text a few seconds of speech come from."""

import functools
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pocketsphinx import Decoder
from pocketsphinx.lm import ArpaBoLM

from retake.align.hmm.search import listen
from retake.align.sphinx import decode
from retake.audio.signal import to_pcm16
from retake.text.phonetics.phones import Sounds, unstressed

_FEWEST_WORDS = 4
_FEWEST_PHONES = 12
_LEAST_FIT = -1.2
_LINE = 50  # words; ArpaBoLM takes time by the square of a line's length
_HASTY = {"fwdflat": False, "bestpath": False, "ds": 2, "topn": 2, "beam": 1e-36, "pbeam": 1e-36, "wbeam": 1e-22}


class Spot(NamedTuple):
    frame: int  # between two words
    places: list[int]  # the index of the second, wherever the text has the words around it
    length: int  # how many were heard


class _Spotter:
    """A recogniser that expects only the text's own phrases. Words that sound alike are one word to it."""

    def __init__(self, words: tuple[Sounds, ...]) -> None:
        names = {sounds: f"w{number}" for number, sounds in enumerate(dict.fromkeys(words))}
        self._words, self._text = words, [names[sounds] for sounds in words]
        self._places: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for place in range(len(words)):
            self._places[tuple(self._text[place : place + _FEWEST_WORDS])].append(place)
        lines = (" ".join(self._text[first : first + _LINE + 2]) for first in range(0, len(words), _LINE))
        phrases = ArpaBoLM(text="\n".join(lines), add_start=True)
        phrases.compute()
        entries = (
            f"{name}{f'({number})' if number > 1 else ''} {' '.join(map(unstressed, phones))}\n"
            for sounds, name in names.items()
            for number, phones in enumerate(sounds, 1)
        )
        with tempfile.TemporaryDirectory() as folder:
            model, dictionary = Path(folder, "text.lm"), Path(folder, "text.dict")
            with model.open("w") as file:
                phrases.write(file)
            dictionary.write_text("".join(entries))
            self._decoder = Decoder(lm=str(model), dict=str(dictionary), loglevel="FATAL", **_HASTY)

    def _longest_match(self, heard: list[str]) -> tuple[int, int]:
        """The place in the text, and the length, of the longest run of `heard` that it holds."""
        for length in range(len(heard), _FEWEST_WORDS - 1, -1):
            for run in (heard[first : first + length] for first in range(len(heard) - length + 1)):
                for place in self._places.get(tuple(run[:_FEWEST_WORDS]), ()):
                    if self._text[place : place + length] == run:
                        return place, length
        return 0, 0

    def spot(self, samples: np.ndarray) -> Spot | None:
        decode(self._decoder, to_pcm16(samples))
        guess = self._decoder.hyp()
        place, length = self._longest_match(guess.hypstr.split() if guess else [])
        if not length:
            return None
        # It hears the text's phrases in any sound at all, so a listener that is free to disagree must confirm them.
        heard = [word for word in listen(samples, self._words[place : place + length]) if word.word >= 0]
        if len(heard) < length or sum(len(word.phones) for word in heard) < _FEWEST_PHONES:
            return None
        if np.average([w.fit for w in heard], weights=[w.edges[-1] - w.edges[0] for w in heard]) < _LEAST_FIT:
            return None
        # The outer words may be cut short. Between the others, a pause is the best place, and then the middle.
        before, after = max(
            pairwise(heard[1:-1]),
            key=lambda pair: (pair[1].edges[0] - pair[0].edges[-1], -abs(pair[1].word - length / 2)),
        )
        # Where the text repeats itself, the right copy may have a mistake further out.
        half, cut = _FEWEST_WORDS // 2, place + after.word
        copies = self._places[tuple(self._text[cut - half : cut + half])]
        return Spot((before.edges[-1] + after.edges[0]) // 2, [copy + half for copy in copies], length)


_spotter = functools.lru_cache(1)(_Spotter)


def spot_each(words: tuple[Sounds, ...], probes: Sequence[np.ndarray]) -> list[Spot | None]:
    """`probes` are mono, at SPEECH_RATE."""
    return list(map(_spotter(words).spot, probes))
