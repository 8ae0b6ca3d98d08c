"""Train the aligner's phone scorer on features that `retake prepare` made."""

import argparse
from pathlib import Path

import torch

from retake.train.data.features import feature_files
from retake.train.scorer.examples import Examples
from retake.train.scorer.training import Scorer, train


def main() -> None:
    parser = argparse.ArgumentParser("python -m retake.train.scorer", description=__doc__)
    add = parser.add_argument
    add("features", type=Path, nargs="+", metavar="FEATURES")
    add("-o", "--output", type=Path, required=True, metavar="OUT.npz")
    add("--minutes", type=float, default=20)
    add("--start", type=Path, metavar="IN.npz", help="weights to go on from")
    add("--hold-out", nargs="+", default=[], metavar="SPEAKER")
    add("--seed", type=int, default=0)
    options = parser.parse_args()
    found = (path for folder in options.features for path in sorted(feature_files(folder)))
    if not (files := [path for path in found if path.parents[1].name not in options.hold_out]):
        parser.error("there are no features to learn from: make some with `retake prepare`")
    torch.manual_seed(options.seed)
    scorer = Scorer()
    if options.start:
        scorer.load(options.start)
    scorer.save(options.output, train(scorer, Examples(files, options.seed), options.minutes))


if __name__ == "__main__":
    main()
