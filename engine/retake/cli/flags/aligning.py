"""Flags of `retake align`."""

import argparse
from pathlib import Path

from retake.cli.flags.common import deferred


def _align(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("audio", type=Path, metavar="AUDIO")
    add("--transcript", type=Path, required=True, metavar="T")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=".json, .TextGrid, .srt or .vtt")
    add("--aligner", choices=["sphinx", "mfa"], default="sphinx", help="mfa needs the program on PATH")
    parser.set_defaults(run=deferred("retake.cli.aligning", "align"))


COMMANDS = {
    "align": (_align, "find when each word is said"),
}
