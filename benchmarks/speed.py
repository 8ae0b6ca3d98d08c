"""Times opening and editing, on the demo recording repeated to each given length.

python benchmarks/speed.py --minutes 1 10
"""

import argparse
import json
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import TypeVar

import numpy as np
import soundfile
import soxr

from retake import Editor, open_document
from retake_resources import DEMO_AUDIO

RATE = 48_000
NEW_WORDS = ("nervous", "yellow", "careful", "patient", "foolish", "quiet")
Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    started = time.perf_counter()
    return work(), round(time.perf_counter() - started, 2)


def measure(editor: Editor, minutes: float, folder: Path) -> dict[str, float]:
    samples, rate = soundfile.read(DEMO_AUDIO)
    repeats = max(round(60 * minutes * rate / len(samples)), 1)
    stereo = np.outer(soxr.resample(samples, rate, RATE), [1.0, 0.8])
    with soundfile.SoundFile(folder / "long.wav", "w", RATE, 2) as file:
        for _ in range(repeats):
            file.write(stereo)
    text = DEMO_AUDIO.with_suffix(".txt").read_text() * repeats
    document, opening = timed(partial(open_document, folder / "long.wav", text))
    edits = [timed(partial(editor.retype, document, text.replace("selfish", new, 1)))[1] for new in NEW_WORDS]
    return {
        "minutes": round(document.length / RATE / 60, 1),
        "open": opening,
        "first_edit": edits[0],
        "edit": median(edits[1:]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--minutes", type=float, nargs="+", default=[1, 10])
    parser.add_argument("--device", default="auto")
    options = parser.parse_args()
    editor = Editor(device=options.device)
    with tempfile.TemporaryDirectory() as folder:
        for minutes in options.minutes:
            print(json.dumps(measure(editor, minutes, Path(folder))), flush=True)


if __name__ == "__main__":
    main()
