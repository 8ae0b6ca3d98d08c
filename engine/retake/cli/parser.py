"""The commands and their flags. Each command imports what it needs only when it runs."""

import argparse
import importlib
import math
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

_EPILOG = "With no command, `retake [FILE]` opens the window."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"retake: {message}: see `{self.prog} --help`.\n")


def _command(module: str, function: str) -> Callable[[argparse.Namespace], int | None]:
    return lambda options: getattr(importlib.import_module(module), function)(options)


def _number(kind: type, least: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        value = kind(text)
        if not (value >= least and value != math.inf):
            raise argparse.ArgumentTypeError(f"{text} is not a finite number of at least {least}")
        return value

    return number


def _add_device(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--device", default="auto", help="auto (CUDA, then MPS, then the CPU), cuda, mps or cpu")


def _add_voice_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seed", type=int, default=0, metavar="N", help="the same seed gives the same take")
    add("--model", metavar="M", help="a shipped model's name, or a model folder")
    add("--steps", type=_number(int, 1), metavar="N", help="sample the teachers in N steps instead of one")
    add(
        "--adapt",
        type=_number(float, 0),
        default=0,
        metavar="SECONDS",
        help="first learn the speaker's voice",
    )
    _add_device(parser)


def _edit(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("audio", type=Path, metavar="AUDIO")
    add("--from", dest="old", type=Path, required=True, metavar="OLD.txt", help="what the recording says")
    add("--to", dest="new", type=Path, required=True, metavar="NEW.txt", help="what it should say")
    add("-o", "--output", type=Path, required=True, metavar="OUT.wav")
    add("--report", type=Path, metavar="R.json", help="where to list the samples that changed")
    _add_voice_options(parser)
    parser.set_defaults(run=_command("retake.cli.editing", "edit"))


def _batch(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("jobs", type=Path, metavar="JOBS.jsonl", help="a line a job: audio, from, to, output, report")
    _add_voice_options(parser)
    parser.set_defaults(run=_command("retake.cli.editing", "batch"))


def _align(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("audio", type=Path, metavar="AUDIO")
    add("--transcript", type=Path, required=True, metavar="T")
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=".json, .TextGrid, .srt or .vtt")
    add("--aligner", choices=["sphinx", "mfa"], default="sphinx", help="mfa needs the program on PATH")
    parser.set_defaults(run=_command("retake.cli.aligning", "align"))


def _prepare(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("speech", type=Path, nargs="+", metavar="SPEECH", help="folders of transcribed recordings")
    add("-o", "--output", type=Path, required=True, metavar="FEATURES")
    add("--workers", type=_number(int, 1), metavar="N", help="default: one for each core")
    parser.set_defaults(run=_command("retake.cli.training", "prepare"))


def _train(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("features", type=Path, metavar="FEATURES", help="the folder that `retake prepare` filled")
    add("-o", "--output", type=Path, required=True, metavar="MODEL")
    add(
        "--minutes",
        type=_number(float, 0.001),
        default=60,
        help="the budget, counting earlier runs (default 60)",
    )
    add("--preset", default="compact", help="compact, compact-cascade, or a TOML file")
    add("--stages", nargs="+", default=(), metavar="STAGE", help="spend the budget on these stages alone")
    add("--init", metavar="M", help="start from this model's weights")
    add("--hold-out", nargs="+", default=(), metavar="SPEAKER", help="speakers to leave out")
    add("--checkpoints", type=Path, metavar="FOLDER", help="default: MODEL/checkpoints")
    add("--seed", type=_number(int, 0), default=0, metavar="N")
    _add_device(parser)
    parser.set_defaults(run=_command("retake.cli.training", "train"))


_COMMANDS = {
    "edit": (_edit, "make a recording say a new transcript"),
    "batch": (_batch, "run many edits with the models loaded once"),
    "align": (_align, "find when each word is said"),
    "prepare": (_prepare, "align and analyse speech for training"),
    "train": (_train, "train a voice model"),
}


def _names_a_file(argument: str) -> bool:
    path = Path(argument)
    return argument not in _COMMANDS and not argument.startswith("-") and (bool(path.suffix) or path.is_file())


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(prog="retake", description="Edit speech by retyping its transcript.", epilog=_EPILOG)
    parser.add_argument("--version", action="version", version=f"retake {version('retake')}")
    if not arguments or _names_a_file(arguments[0]):
        parser.add_argument("file", type=Path, nargs="?")
        parser.set_defaults(run=_command("retake_app.launch", "launch"))
    else:
        commands = parser.add_subparsers(required=True, metavar="COMMAND")
        for name, (add_options, summary) in _COMMANDS.items():
            add_options(commands.add_parser(name, help=summary, description=summary, allow_abbrev=False))
    return parser.parse_args(arguments)
