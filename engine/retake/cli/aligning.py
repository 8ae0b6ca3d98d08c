"""`retake align` and `retake transcribe`."""

import sys
from argparse import Namespace
from pathlib import Path

from retake.align.recognisers.transcribe import DEFAULT_RECOGNISER, transcribe
from retake.audio.lining_up import lined_up
from retake.cli.opening import open_audio, progress_bar, read_audio
from retake.document.document import Document
from retake.export.timings import check_timings_name, export_timings
from retake.files import check_destination, write_text
from retake.text.transcript import read_transcript


def _write_aligned(path: Path, document: Document) -> None:
    export_timings(document, path)
    unsure = sum(word.unsure for word in document.words)
    if unsure or document.gaps:
        print(
            f"retake: Unsure words: {unsure}. Stretches of sound with no text: {len(document.gaps)}.", file=sys.stderr
        )


def align(options: Namespace) -> None:
    check_timings_name(options.output)
    check_destination(options.output, *options.audio, options.transcript)
    text = read_transcript(options.transcript)
    _write_aligned(options.output, open_audio(read_audio(options.audio, options), text, options))


def transcribe_audio(options: Namespace) -> None:
    plain = options.output.suffix.lower() == ".txt"
    if not plain:
        check_timings_name(options.output, also=".txt, ")
    check_destination(options.output, *options.audio)
    recording = lined_up(read_audio(options.audio, options))
    with progress_bar("transcribe") as progress:
        heard = transcribe(recording, options.model or DEFAULT_RECOGNISER, progress)
    if plain:
        write_text(options.output, heard.text + "\n")
    else:
        _write_aligned(options.output, open_audio(recording, heard.text, options))
    if heard.warning:
        print("retake:", heard.warning, file=sys.stderr)
