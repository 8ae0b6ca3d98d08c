"""Measures who is found to say each word, on conversations made from a corpus of read speech.

python benchmarks/speakers.py LIBRISPEECH --conversations 12
    One to four readers in each setting, with their number not given.
python benchmarks/speakers.py LIBRISPEECH --minutes 60
    The time and memory that one long conversation takes.
"""

import argparse
import functools
import json
import os
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil
import soundfile
from scipy.optimize import linear_sum_assignment
from scipy.signal import butter, fftconvolve, sosfilt

from retake.align.recording import align_stretch
from retake.align.speakers.finding import find_speakers
from retake.align.words import Word
from retake.audio.files.decode import load_recording
from retake.audio.time import SPEECH_RATE as RATE
from retake.text.normalise.spoken import spoken_text
from retake.train.data.corpus import Transcribed, find_utterances


class Setting(NamedTuple):
    seconds: float
    turn_words: float  # the median
    gap: tuple[float, float]  # seconds between turns; below zero, they overlap
    reverberation: float = 0  # seconds to fall by 60 dB
    noise_db: float = -60
    telephone: bool = False


SETTINGS = {
    "readers": Setting(60, 18, (0.2, 0.8)),
    "call": Setting(60, 10, (0, 0.7), noise_db=-30, telephone=True),
    "meeting": Setting(25, 7, (-0.15, 0.7), reverberation=0.5, noise_db=-15),
}


class Conversation(NamedTuple):
    samples: np.ndarray
    words: list[Word]
    speakers: list[int]


@functools.cache
def aligned(utterance: Transcribed) -> list[Word]:
    recording = load_recording(utterance.audio)
    return list(align_stretch(recording, 0, recording.length, spoken_text(utterance.text)).words)


def turns(sitting: Sequence[Transcribed], median: float, draw: np.random.Generator) -> Iterator[Conversation]:
    while True:
        for utterance in sitting:
            samples, words = soundfile.read(utterance.audio, dtype="float32")[0], aligned(utterance)
            while words:
                count = max(round(median * draw.lognormal()), 1)
                said, words = words[:count], words[count:]
                start = said[0].start
                yield Conversation(samples[start : said[-1].end] / samples.std(), [w.moved(-start) for w in said], [])


def room(seconds: float, draw: np.random.Generator) -> np.ndarray:
    """A response with as much energy in its tail as in the direct sound."""
    times = np.arange(round(seconds * RATE)) / RATE
    tail = sosfilt(butter(1, 3000, fs=RATE, output="sos"), draw.normal(size=len(times))) * 1000 ** (-times / seconds)
    return np.concatenate([[1], np.zeros(80), tail / np.linalg.norm(tail)])


def converse(sittings: Sequence[Sequence[Transcribed]], setting: Setting, draw: np.random.Generator) -> Conversation:
    """Some talk more than others, and some are nearer the microphone."""
    voices = [turns(sitting, setting.turn_words, draw) for sitting in sittings]
    rooms = [room(setting.reverberation, draw) if setting.reverberation else np.ones(1) for _ in voices]
    gains, shares = 10 ** (draw.uniform(-4, 4, len(voices)) / 20), draw.dirichlet(np.full(len(voices), 3))
    mix, at = np.zeros(round((setting.seconds + 40) * RATE), np.float32), RATE // 2
    words: list[Word] = []
    speakers: list[int] = []
    while at < setting.seconds * RATE:
        who = int(draw.choice(len(voices), p=shares))
        turn = next(voices[who])
        sound = gains[who] * fftconvolve(turn.samples, rooms[who])
        mix[at : at + len(sound)] += sound
        words, speakers = words + [w.moved(at) for w in turn.words], speakers + [who] * len(turn.words)
        at += len(turn.samples) + round(draw.uniform(*setting.gap) * RATE)
    mix = mix[: at + RATE]
    noise = sosfilt(butter(1, 400, fs=RATE, output="sos"), draw.normal(size=len(mix)))
    mix += noise * (mix.std() / noise.std() * 10 ** (setting.noise_db / 20))
    if setting.telephone:
        mix = sosfilt(butter(8, (300, 3400), "bandpass", fs=RATE, output="sos"), mix)
    return Conversation(0.9 * mix / np.abs(mix).max(), words, speakers)


def sittings_of(corpus: Path) -> list[list[Transcribed]]:
    """The first of each speaker."""
    found: dict[str, list[Transcribed]] = defaultdict(list)
    for utterance in find_utterances(corpus):
        if not found[utterance.speaker] or found[utterance.speaker][0].sitting == utterance.sitting:
            found[utterance.speaker].append(utterance)
    return list(found.values())


def words_right(truth: Sequence[int], found: Sequence[int]) -> int:
    """Under the best one-to-one naming."""
    pairs = Counter(zip(truth, found, strict=True))
    table = np.array([[pairs[one, other] for other in set(found)] for one in set(truth)])
    return int(table[linear_sum_assignment(table, maximize=True)].sum())


def measure(conversations: Iterator[Conversation], folder: Path) -> dict[str, float]:
    totals: Counter[str] = Counter()
    seconds, busy, memory = 0.0, 0.0, [0]
    for number, (samples, words, truth) in enumerate(conversations):
        soundfile.write(path := folder / f"{number}.wav", samples, RATE)
        del samples
        recording, text, started = load_recording(path), " ".join(word.text for word in words), time.perf_counter()
        found = find_speakers(
            [recording], words, text, None, lambda _: memory.append(psutil.Process().memory_info().rss)
        )
        seconds, busy = seconds + recording.length / RATE, busy + time.perf_counter() - started
        totals.update(words=len(words), right=words_right(truth, found.of_words))
        totals.update(conversations=1, counted=len(found.names) == len(set(truth)))
    return {
        "speaker_right": round(totals["right"] / totals["words"], 3),
        "number_right": round(totals["counted"] / totals["conversations"], 2),
        "real_time_factor": round(busy / seconds, 3),
        "peak_mb": round(max(memory) / 1e6),
    }


def conversations(corpus: Path, setting: Setting, sizes: Sequence[int], seed: int = 0) -> Iterator[Conversation]:
    sittings, draw = sittings_of(corpus), np.random.default_rng(seed)
    for size in sizes:
        yield converse([sittings[i] for i in draw.choice(len(sittings), size, replace=False)], setting, draw)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--conversations", type=int, default=12)
    parser.add_argument("--minutes", type=float)
    options = parser.parse_args()
    settings, sizes = SETTINGS, [1 + number % 4 for number in range(options.conversations)]
    if options.minutes:
        settings, sizes = {"long": SETTINGS["readers"]._replace(seconds=60 * options.minutes)}, [4]
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RETAKE_CACHE"] = folder
        for name, setting in settings.items():
            figures = measure(conversations(options.corpus, setting, sizes), Path(folder))
            print(json.dumps({"setting": name, **figures}), flush=True)


if __name__ == "__main__":
    main()
