"""Flags of `retake align` and `retake transcribe`."""

import argparse
from pathlib import Path

from retake.cli.flags.common import at_least, deferred


def add_aligner(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--aligner", choices=["sphinx", "mfa"], default="sphinx", help="mfa needs the program on PATH")


def add_audio(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("audio", type=Path, nargs="+", metavar="AUDIO", help="a recording, or one for each track")


def add_opening(parser: argparse.ArgumentParser) -> None:
    """What `retake.cli.opening` reads."""
    add = parser.add_argument
    add("--track", type=at_least(int, 1), metavar="N", help="read only this audio track of a file, counting from 1")
    add("--speakers", type=at_least(int, 1), metavar="N", help="how many people speak; with 1, none are looked for")
    add("--anyway", action="store_true", help="go on even if the transcript does not seem to fit the recording")
    add_aligner(parser)


def _align(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_audio(parser)
    add("--transcript", type=Path, required=True, metavar="T")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=".json, .TextGrid, .srt or .vtt")
    add_opening(parser)
    parser.set_defaults(run=deferred("retake.cli.aligning", "align"))


def _transcribe(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_audio(parser)
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=".txt, .json, .TextGrid, .srt or .vtt")
    add("--model", metavar="M", help="a Whisper model's name (default small.en) or folder, or sphinx")
    add_opening(parser)
    parser.set_defaults(run=deferred("retake.cli.aligning", "transcribe_audio"))


COMMANDS = {
    "align": (_align, "find when each word is said"),
    "transcribe": (_transcribe, "write down what a recording says"),
}
