"""`retake doctor`, which has no flags."""

import argparse

from retake.cli.flags.common import deferred


def _doctor(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=deferred("retake_app.doctor", "doctor"))


COMMANDS = {"doctor": (_doctor, "show what this computer has for Retake, and how to get the rest")}
