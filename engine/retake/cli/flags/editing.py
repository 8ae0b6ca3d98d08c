"""Flags of `retake edit` and `retake batch`."""

import argparse
from pathlib import Path

from retake.cli.flags.aligning import add_aligner
from retake.cli.flags.common import add_voice_options, deferred


def _edit(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("audio", type=Path, metavar="AUDIO")
    add("--from", dest="old", type=Path, required=True, metavar="OLD.txt", help="what the recording says")
    add("--to", dest="new", type=Path, required=True, metavar="NEW.txt", help="what it should say")
    add("-o", "--output", type=Path, required=True, metavar="OUT.wav")
    add("--report", type=Path, metavar="R.json", help="where to list the samples that changed")
    add_aligner(parser)
    add_voice_options(parser)
    parser.set_defaults(run=deferred("retake.cli.editing", "edit"))


def _batch(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("jobs", type=Path, metavar="JOBS.jsonl", help="a line a job: audio, from, to, output, report")
    add_aligner(parser)
    add_voice_options(parser)
    parser.set_defaults(run=deferred("retake.cli.editing", "batch"))


COMMANDS = {
    "edit": (_edit, "make a recording say a new transcript"),
    "batch": (_batch, "run many edits with the models loaded once"),
}
