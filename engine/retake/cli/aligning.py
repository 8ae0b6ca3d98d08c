"""`retake align` and `retake transcribe`."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from retake.align.recognisers.transcribe import DEFAULT_RECOGNISER, transcribe
from retake.audio.files.decode import load_recording
from retake.audio.recording import Recording
from retake.document.opening import align_document
from retake.export.timings import check_timings_name, write_timings
from retake.files import check_destination, write_text
from retake.progress import Progress
from retake.text.transcript import read_transcript


@contextmanager
def _bar(title: str) -> Iterator[Progress]:
    """Shown only on a terminal."""
    with tqdm(None, title, 1, leave=False, disable=None, delay=1, bar_format="{l_bar}{bar}| {remaining}") as bar:
        yield lambda share: bar.update(share - bar.n)


def _write_aligned(recording: Recording, text: str, options: Namespace) -> None:
    with _bar("align") as progress:
        document = align_document(recording, text, options.aligner, progress)
    write_timings(options.output, document.text, document.words, document.rate, document.length, document.gaps)
    unsure = sum(word.unsure for word in document.words)
    if unsure or document.gaps:
        print(
            f"retake: Unsure words: {unsure}. Stretches of sound with no text: {len(document.gaps)}.", file=sys.stderr
        )


def align(options: Namespace) -> None:
    check_timings_name(options.output)
    check_destination(options.output, options.audio, options.transcript)
    text = read_transcript(options.transcript)
    _write_aligned(load_recording(options.audio), text, options)


def transcribe_audio(options: Namespace) -> None:
    plain = options.output.suffix.lower() == ".txt"
    if not plain:
        check_timings_name(options.output, also=".txt, ")
    check_destination(options.output, options.audio)
    recording = load_recording(options.audio)
    with _bar("transcribe") as progress:
        heard = transcribe(recording, options.model or DEFAULT_RECOGNISER, progress)
    if plain:
        write_text(options.output, heard.text + "\n")
    else:
        _write_aligned(recording, heard.text, options)
    if heard.warning:
        print("retake:", heard.warning, file=sys.stderr)
