"""`retake prepare` and `retake train`."""

import sys
from argparse import Namespace


def prepare(options: Namespace) -> None:
    from retake.train.prepare import prepare

    prepared = prepare(options.speech, options.output, options.workers)
    for reason in prepared.skipped:
        print("skipped", reason, file=sys.stderr)
    print(f"{prepared.new} prepared, {prepared.cached} already cached, {len(prepared.skipped)} skipped")


def train(options: Namespace) -> None:
    from retake.train.run import Run, train

    settings = {name: value for name, value in vars(options).items() if name != "run"}
    for stage, tally in train(Run(**settings)).items():
        print(f"{stage}: {tally.steps} steps in {tally.seconds / 60:.1f} minutes")
    print(f"saved {options.output}")
