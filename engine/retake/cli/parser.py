"""From arguments to the command that they name."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from retake.cli.flags import aligning, cleaning, doctor, editing, exporting, speaking, training
from retake.cli.flags.common import deferred

_COMMANDS = {
    name: command
    for flags in (editing, cleaning, exporting, speaking, aligning, training, doctor)
    for name, command in flags.COMMANDS.items()
}
_EPILOG = "With no command, `retake [FILE]` opens the window."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"retake: {message}: see `{self.prog} --help`.\n")


def _names_a_file(argument: str) -> bool:
    path = Path(argument)
    return argument not in _COMMANDS and not argument.startswith("-") and (bool(path.suffix) or path.is_file())


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(prog="retake", description="Edit speech by retyping its transcript.", epilog=_EPILOG)
    if any(argument.startswith("-") for argument in arguments):
        from importlib.metadata import version  # the window starts sooner without it

        parser.add_argument("--version", action="version", version=f"retake {version('retake')}")
    if not arguments or _names_a_file(arguments[0]):
        parser.add_argument("file", type=Path, nargs="?")
        parser.set_defaults(run=deferred("retake_app.launch", "launch"))
    else:
        commands = parser.add_subparsers(required=True, metavar="COMMAND")
        for name, (add_options, summary) in _COMMANDS.items():
            add_options(commands.add_parser(name, help=summary, description=summary, allow_abbrev=False))
    return parser.parse_args(arguments)
