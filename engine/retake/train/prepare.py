"""Aligning and analysing a corpus once, into a folder of cached features."""

import functools
import hashlib
import multiprocessing
import os
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from tqdm import tqdm

from retake.align.sphinx import Sphinx
from retake.audio.signal import resample, to_mono
from retake.audio.time import SPEECH_RATE
from retake.errors import RetakeError
from retake.files import replacing
from retake.models import world
from retake.models.script import Script
from retake.text.spoken import spoken_text
from retake.train.corpus import Utterance, find_utterances

FEATURES_VERSION = 1
_LONGEST_SECONDS = 60


@dataclass(frozen=True)
class Prepared:
    new: int
    cached: int
    skipped: list[str]  # a line for each, with the reason


def _feature_file(utterance: Utterance, features: Path) -> Path:
    """The name sorts in reading order, and its last part changes with the audio or the text."""
    status = utterance.audio.stat()
    content = f"{FEATURES_VERSION} {status.st_size} {status.st_mtime_ns} {utterance.text}"
    sitting, digest = (hashlib.sha256(text.encode()).hexdigest()[:8] for text in (utterance.sitting, content))
    return features / utterance.speaker / sitting / f"{utterance.audio.stem}.{digest}.npz"


_aligner = functools.cache(Sphinx)


def _prepare_one(job: tuple[Utterance, Path]) -> str | None:
    """Returns the reason if the utterance cannot be used."""
    utterance, target = job
    try:
        recorded, rate = soundfile.read(utterance.audio, always_2d=True)
        if not 0.2 * rate <= len(recorded) <= _LONGEST_SECONDS * rate:
            return f"{utterance.audio}: not between 0.2 and {_LONGEST_SECONDS} seconds long"
        samples = resample(to_mono(recorded), rate, SPEECH_RATE)
        words = spoken_text(utterance.text)
        alignment = _aligner().align(samples, SPEECH_RATE, words) if words else None
    except (soundfile.SoundFileError, RetakeError) as error:
        return f"{utterance.audio}: {error}"
    if alignment is None:
        return f"{utterance.audio}: the transcript does not fit the audio"
    frames = world.analyse(samples)
    script = Script.of_words(alignment.words, 0, len(frames), SPEECH_RATE)
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as scratch, scratch.open("wb") as file:
        np.savez(
            file,
            version=FEATURES_VERSION,
            frames=frames.astype(np.float16),
            phones=script.phones.astype(np.int8),
            durations=script.durations.astype(np.int32),
        )
    for other in target.parent.iterdir():
        if other != target and other.name.rsplit(".", 2)[0] == utterance.audio.stem:
            other.unlink()  # made from an older version of the audio or the text
    return None


def _skipped(results: Iterable[str | None], total: int) -> list[str]:
    return [reason for reason in tqdm(results, "prepare", total, unit="file", disable=None) if reason]


def prepare(corpora: Sequence[Path], features: Path, workers: int | None = None) -> Prepared:
    utterances = [utterance for corpus in corpora for utterance in find_utterances(corpus)]
    targets = [_feature_file(utterance, features) for utterance in utterances]
    jobs = [job for job in zip(utterances, targets, strict=True) if not job[1].exists()]
    workers = min(workers or os.cpu_count() or 1, len(jobs))
    if workers <= 1:
        skipped = _skipped(map(_prepare_one, jobs), len(jobs))
    else:
        with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
            skipped = _skipped(pool.map(_prepare_one, jobs, chunksize=4), len(jobs))
    if len(skipped) == len(utterances):
        raise RetakeError(f"None of the recordings could be used; put this one right first: {skipped[0]}")
    return Prepared(len(jobs) - len(skipped), len(utterances) - len(jobs), skipped)
