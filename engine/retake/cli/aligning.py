"""`retake align`."""

from argparse import Namespace

from retake.align.timings import check_timings_name, write_timings
from retake.edit.opening import open_document
from retake.files import check_destination
from retake.text.transcript import read_transcript


def align(options: Namespace) -> None:
    check_timings_name(options.output)
    check_destination(options.output, options.audio, options.transcript)
    document = open_document(options.audio, read_transcript(options.transcript), aligner=options.aligner)
    write_timings(options.output, document.text, document.words, document.rate, document.length)
