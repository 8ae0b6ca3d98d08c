"""Flags of `retake prepare` and `retake train`."""

import argparse
from pathlib import Path

from retake.cli.flags.common import add_device, at_least, deferred


def _add_preset(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--preset", default="compact", help="a shipped preset's name, or a TOML file")


def _prepare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("speech", type=Path, nargs="+", metavar="SPEECH", help="folders of transcribed recordings")
    add("-o", "--output", type=Path, required=True, metavar="FEATURES")
    add("--workers", type=at_least(int, 1), metavar="N", help="default: one for each core")
    _add_preset(parser)
    add("--aligner", choices=["sphinx", "learned", "none"], help="for phone durations; default: the preset's need")
    add_device(parser)
    parser.set_defaults(run=deferred("retake.cli.training", "prepare"))


def _train(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("features", type=Path, metavar="FEATURES", help="a folder that `retake prepare` filled, or of speech")
    add("-o", "--output", type=Path, required=True, metavar="MODEL")
    budget = parser.add_mutually_exclusive_group().add_argument
    budget("--minutes", type=at_least(float, 0.001), help="counting earlier runs; default: the preset's steps, or 60")
    budget("--steps", type=at_least(int, 1), metavar="N", help="for each stage, counting earlier runs")
    _add_preset(parser)
    add("--accumulate", type=at_least(int, 1), metavar="N", help="parts of a batch that each process takes in turn")
    add("--stages", nargs="+", default=(), metavar="STAGE", help="spend the budget on these stages alone")
    add("--init", metavar="M", help="start from this model's weights")
    add("--hold-out", nargs="+", default=(), metavar="SPEAKER", help="speakers to leave out")
    add("--word-times", type=Path, metavar="FOLDER", help="CTM files of talk, for E1 to learn durations from too")
    add("--checkpoints", type=Path, metavar="FOLDER", help="default: MODEL/checkpoints")
    add("--dry-run", action="store_true", help="check the speech, take a few steps, and print the memory and time")
    add("--seed", type=at_least(int, 0), default=0, metavar="N")
    add_device(parser)
    parser.set_defaults(run=deferred("retake.cli.training", "train"))


COMMANDS = {
    "prepare": (_prepare, "align and analyse speech for training"),
    "train": (_train, "train a voice model"),
}
