"""An episode of four tracks: its peak memory from opening to stems, and an edit's time beside that with one track.

python benchmarks/tracks.py CORPUS [--minutes 60]
"""

import argparse
import json
import re
import sys
import tempfile
import time
from contextlib import ExitStack
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np
import soundfile
import soxr
from alignment import run_watched

from retake import Document, Editor, open_document
from retake.audio.files.decode import load_recording
from retake.cleanup.pauses import find_pauses, shorten_pauses
from retake.display import pictures
from retake.display.layout import lay_out
from retake.draft.draft import Draft
from retake.export.stems import export_stems
from retake.train.data.corpus import find_utterances

TRACKS, RATE, LEAK, NOISE = 4, 48_000, 0.05, 1e-4
NEW_WORDS = ("nervous", "yellow", "careful", "patient", "foolish", "quiet", "garden", "morning", "basket")


def write_episode(corpus: Path, folder: Path, minutes: float) -> None:
    """Readers take turns, an utterance each, and every microphone hears the others. `one.wav` has them all."""
    readers = [list(own) for _, own in groupby(find_utterances(corpus), lambda utterance: utterance.speaker)]
    queues = [[each for own in readers[track::TRACKS] for each in own] for track in range(TRACKS)]
    turns = ((track, each) for row in zip(*queues, strict=False) for track, each in enumerate(row))
    lines, random = [], np.random.default_rng(0)
    with ExitStack() as stack:
        names = [*map(str, range(TRACKS)), "one"]
        *files, one = (stack.enter_context(soundfile.SoundFile(folder / f"{n}.wav", "w", RATE, 1)) for n in names)
        for track, utterance in turns:
            samples, rate = soundfile.read(utterance.audio, dtype="float32")
            said = 0.7 * soxr.resample(samples, rate, RATE)
            for number, file in enumerate(files):
                file.write((said if number == track else LEAK * said) + random.normal(0, NOISE, len(said)))
            one.write(said + random.normal(0, NOISE, len(said)))
            lines.append(utterance.text.capitalize() + ".")
            if one.frames >= 60 * minutes * RATE:
                break
        else:
            raise SystemExit(f"{corpus} holds less than {minutes} minutes.")
    (folder / "text.txt").write_text("\n".join(lines))


def edit_seconds(editor: Editor, document: Document, line: int, word: str) -> tuple[float, float]:
    """By the clock and of the processor, for all that the window waits for once the caret has rested."""
    sentence = list(re.finditer(r".+", document.text))[line]
    words = document.typed.words_between(*sentence.span())
    middle = words[len(words) // 2 :][:1]
    draft = Draft.of(document).typing(*document.typed.span_of(middle), word)
    editor.warm_up(document, document.words[middle.start].start)
    started = time.perf_counter(), time.process_time()
    edited = editor.render(draft)
    lay_out(edited)
    edited.read(*edited.patch_spans[0])
    return time.perf_counter() - started[0], time.process_time() - started[1]


def work_on(folder: Path) -> None:
    text, editor = (folder / "text.txt").read_text(), Editor(device="cpu")
    four = open_document([folder / f"{track}.wav" for track in range(TRACKS)], text)
    pictures.prepare(four)
    words = tuple(replace(word, track=0, reach=(0, 0)) for word in four.source_words)
    one = replace(four, recording=load_recording(folder / "one.wav"), source_words=words, tracks=())
    lines = np.linspace(0, text.count("\n"), len(NEW_WORDS) + 1).astype(int).tolist()
    times = [
        [edit_seconds(editor, document, line, word) for document in (four, one)]
        for line, word in zip(lines, ("warm", *NEW_WORDS), strict=True)
    ][1:]
    medians = np.median(times, axis=0).round(3).T.tolist()
    figures = {
        name: dict(zip(("four", "one"), pair, strict=True))
        for name, pair in zip(("edit_seconds", "edit_cpu_seconds"), medians, strict=True)
    }
    pauses, started = find_pauses(four, 0.3), time.process_time()
    shortened = shorten_pauses(four, pauses, 0.3)
    figures["pauses"] = {"count": len(pauses), "cpu_seconds": round(time.process_time() - started, 2)}
    shortened.export(folder / "mix.wav")
    export_stems(shortened, folder / "stems")
    (folder / "figures.json").write_text(json.dumps(figures))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder of transcribed speech, such as LibriSpeech dev-clean")
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        return work_on(options.corpus)
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch) / "episode").mkdir()
        write_episode(options.corpus, folder, options.minutes)
        whole = run_watched([sys.executable, __file__, "--child", str(folder)])
        print(json.dumps(whole | json.loads((folder / "figures.json").read_text()), indent=1))


if __name__ == "__main__":
    main()
