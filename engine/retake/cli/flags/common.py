"""What several commands' flags share."""

import argparse
import importlib
import math
from collections.abc import Callable


def deferred(module: str, function: str) -> Callable[[argparse.Namespace], int | None]:
    """A command imports what it needs only when it runs."""
    return lambda options: getattr(importlib.import_module(module), function)(options)


def at_least(kind: type, least: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        value = kind(text)
        if not (value >= least and value != math.inf):
            raise argparse.ArgumentTypeError(f"{text} is not a finite number of at least {least}")
        return value

    return number


def add_device(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--device", default="auto", help="auto (CUDA, then MPS, then the CPU), cuda, mps or cpu")


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", metavar="M", help="a shipped model's name, or a model folder")


def add_voice_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seed", type=int, default=0, metavar="N", help="the same seed gives the same take")
    add_model(parser)
    add("--steps", type=at_least(int, 1), metavar="N", help="sample the teachers in N steps instead of one")
    add(
        "--adapt",
        type=at_least(float, 0),
        default=0,
        metavar="SECONDS",
        help="first learn the speaker's voice",
    )
    add_device(parser)
