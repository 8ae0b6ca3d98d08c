"""Flags of `retake align` and `retake transcribe`."""

import argparse
from pathlib import Path

from retake.cli.flags.common import deferred


def add_aligner(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--aligner", choices=["sphinx", "mfa"], default="sphinx", help="mfa needs the program on PATH")


def _align(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("audio", type=Path, metavar="AUDIO")
    add("--transcript", type=Path, required=True, metavar="T")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=".json, .TextGrid, .srt or .vtt")
    add_aligner(parser)
    parser.set_defaults(run=deferred("retake.cli.aligning", "align"))


def _transcribe(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("audio", type=Path, metavar="AUDIO")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=".txt, .json, .TextGrid, .srt or .vtt")
    add("--model", metavar="M", help="a Whisper model's name (default small.en) or folder, or sphinx")
    add_aligner(parser)
    parser.set_defaults(run=deferred("retake.cli.aligning", "transcribe_audio"))


COMMANDS = {
    "align": (_align, "find when each word is said"),
    "transcribe": (_transcribe, "write down what a recording says"),
}
