"""Compares the energy above 8 kHz in generated words that hold an "s" with the speaker's own such words.

python benchmarks/treble.py speech.flac      (44.1 or 48 kHz, with speech.txt beside it)
"""

import argparse
import json
from collections.abc import Iterable
from pathlib import Path
from statistics import median

import numpy as np

from retake import Document, Editor, open_document
from retake.align.words import Word
from retake.audio.signal import to_mono
from retake.text.transcript import read_transcript

NEW_WORDS = ("summer", "basket", "listen", "house", "silver", "castle", "simple", "forest")


def treble_shares(document: Document, words: Iterable[Word]) -> list[float]:
    """In decibels, for each word with an "s"."""
    shares = []
    for word in (word for word in words if "S" in word.phones):
        samples = to_mono(document.read(word.start, word.end))
        energy = np.abs(np.fft.rfft(samples)) ** 2
        shares.append(
            10 * np.log10(energy[np.fft.rfftfreq(len(samples), 1 / document.rate) > 8000].sum() / energy.sum())
        )
    return shares


def measure(editor: Editor, audio: Path) -> dict[str, object]:
    document = open_document(audio, read_transcript(audio.with_suffix(".txt")))
    words = [word.text for word in document.words]
    places = np.linspace(0, len(words), len(NEW_WORDS) + 2).astype(int)[1:-1]
    for place, new in zip(places, NEW_WORDS, strict=True):
        words[place] = new
    edited = editor.retype(document, " ".join(words))
    own, made = treble_shares(document, document.words), treble_shares(edited, (edited.words[at] for at in places))
    spread = {name: [round(f(shares), 1) for f in (min, median, max)] for name, shares in (("own", own), ("new", made))}
    return {"recording": audio.name, **spread}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("audio", type=Path, nargs="+")
    options = parser.parse_args()
    editor = Editor()
    for audio in options.audio:
        print(json.dumps(measure(editor, audio)))


if __name__ == "__main__":
    main()
