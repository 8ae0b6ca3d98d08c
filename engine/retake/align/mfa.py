"""Alignment by the Montreal Forced Aligner, where the user has installed it."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import soundfile
from praatio import textgrid
from praatio.utilities.errors import PraatioException

from retake.align.words import Word, word_between
from retake.audio.recording import Recording
from retake.audio.signal import resample, to_mono
from retake.audio.time import SPEECH_RATE, to_samples
from retake.errors import RetakeError
from retake.text.lexicon import pronunciations
from retake.text.phones import PHONES, unstressed

_MODEL = "english_us_arpa"
_REMEDY = f"run `mfa model download acoustic {_MODEL}`, or use --aligner sphinx"


def _write_corpus(folder: Path, recording: Recording, words: Sequence[str]) -> None:
    """MFA splits and normalises words in its own way, so it is given plain names and our pronunciations."""
    names = {word: "w" + "".join(chr(97 + int(d)) for d in str(i)) for i, word in enumerate(dict.fromkeys(words))}
    (folder / "corpus").mkdir()
    mono = resample(to_mono(recording.read(0, recording.length)), recording.rate, SPEECH_RATE)
    soundfile.write(folder / "corpus" / "speech.wav", mono / max(abs(mono).max(), 1.0), SPEECH_RATE)
    (folder / "corpus" / "speech.lab").write_text(" ".join(names[word] for word in words))
    entries = (f"{name}\t{' '.join(phones)}\n" for word, name in names.items() for phones in pronunciations(word))
    (folder / "words.dict").write_text("".join(entries))


def _read_grid(path: Path, words: Sequence[str], rate: int) -> list[Word]:
    grid = textgrid.openTextgrid(str(path), includeEmptyIntervals=False)
    phones = iter(entry for entry in grid.getTier("phones").entries if unstressed(entry.label) in PHONES[1:])
    aligned = []
    for word, span in zip(words, grid.getTier("words").entries, strict=True):
        inside = [next(phones)]
        while inside[-1].end < span.end - 1e-4:
            inside.append(next(phones))
        edges = [to_samples(time, rate) for time in (*(phone.start for phone in inside), span.end)]
        aligned.append(word_between(word, tuple(phone.label for phone in inside), edges))
    return aligned


def align_with_mfa(recording: Recording, words: Sequence[str]) -> list[Word]:
    program = shutil.which("mfa")
    if program is None:
        raise RetakeError(
            "`mfa` is not on PATH: run `conda install -c conda-forge montreal-forced-aligner`, or use --aligner sphinx."
        )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_corpus(folder, recording, words)
        command = [
            program,
            "align",
            str(folder / "corpus"),
            str(folder / "words.dict"),
            _MODEL,
            str(folder / "out"),
        ]
        options = [
            "--clean",
            "--temporary_directory",
            str(folder / "work"),
            "--beam",
            "100",
            "--retry_beam",
            "400",
        ]
        finished = subprocess.run([*command, *options], capture_output=True, text=True, errors="replace")
        if finished.returncode:
            said = [line.strip(" │") for line in finished.stderr.splitlines() if any(map(str.isalpha, line))]
            raise RetakeError(f"MFA failed ({said[-1] if said else 'it gave no reason'}): {_REMEDY}.")
        try:
            return _read_grid(folder / "out" / "speech.TextGrid", words, recording.rate)
        except (OSError, ValueError, KeyError, IndexError, StopIteration, PraatioException) as error:
            raise RetakeError("MFA did not align every word: check the transcript, or use --aligner sphinx.") from error
