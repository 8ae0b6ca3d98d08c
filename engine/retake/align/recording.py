"""Aligning a recording of any length, half a minute at a time."""

from collections.abc import Sequence

import numpy as np

from retake.align.sphinx import Alignment, Sphinx
from retake.align.words import Word
from retake.audio.recording import Recording
from retake.audio.signal import to_mono
from retake.audio.time import to_samples
from retake.errors import RetakeError
from retake.progress import Progress, unwatched

_WINDOW_SECONDS = 30
_WIDEST_WINDOW_SECONDS = 120
_UNSURE_SECONDS = 3  # at the end of a window, where the best path may still change
_FASTEST_WORDS_A_SECOND = 7
_WORST_FIT = -45.0


def mismatch(recording: Recording, sample: int, words: Sequence[str]) -> RetakeError:
    minutes, seconds = divmod(sample // recording.rate, 60)
    return RetakeError(
        f'The transcript does not match {recording.path.name} from about {minutes}:{seconds:02} ("'
        f'{" ".join(words[:6])}"): correct it to say what is spoken.'
    )


def _best_cut(spans: list[tuple[int, int]], sure_until: int) -> tuple[int, int] | None:
    """The longest late pause: how many words come before it, and the sample in its middle."""
    cuts = [
        (spans[count][0] - spans[count - 1][1], count)
        for count in range(max(len(spans) // 2, 1), len(spans))
        if spans[count - 1][1] <= sure_until
    ]
    if not cuts:
        return None
    gap, count = max(cuts)
    return count, spans[count][0] - gap // 2


def _align_next(sphinx: Sphinx, recording: Recording, start: int, words: Sequence[str]) -> tuple[Alignment | None, int]:
    """Align some of the first `words` from sample `start`. Also returns how many samples that used up."""
    rate = recording.rate
    seconds = _WINDOW_SECONDS
    while True:
        if recording.length - start <= to_samples(1.5 * seconds, rate):
            samples = to_mono(recording.read(start, recording.length))
            fits = len(words) <= _FASTEST_WORDS_A_SECOND * (1 + len(samples) / rate)
            return sphinx.align(samples, rate, words) if fits else None, len(samples)
        samples = to_mono(recording.read(start, start + to_samples(seconds, rate)))
        spans = sphinx.follow(samples, rate, words[: _FASTEST_WORDS_A_SECOND * seconds])
        sure_until = len(samples) - to_samples(_UNSURE_SECONDS, rate)
        if len(spans) == len(words) and spans[-1][1] <= sure_until:
            return sphinx.align(samples, rate, words), len(samples)
        if not spans or spans[0][0] > len(samples) // 2:  # a long silence
            return Alignment([], []), len(samples) // 3
        if cut := _best_cut(spans, sure_until):
            return sphinx.align(samples[: cut[1]], rate, words[: cut[0]]), cut[1]
        if spans[-1][1] <= sure_until:  # a lone word, then silence
            return sphinx.align(samples[:sure_until], rate, words[: len(spans)]), spans[-1][1]
        if (seconds := 2 * seconds) > _WIDEST_WINDOW_SECONDS:
            return None, 0


def _fits(alignment: Alignment) -> bool:
    lengths = [word.end - word.start for word in alignment.words]
    return not lengths or np.average(alignment.scores, weights=lengths) > _WORST_FIT


def align_recording(recording: Recording, words: Sequence[str], progress: Progress = unwatched) -> list[Word]:
    sphinx = Sphinx()
    aligned: list[Word] = []
    start = 0
    while remaining := words[len(aligned) :]:
        progress(start / recording.length)
        found, used = _align_next(sphinx, recording, start, remaining)
        if found is None or not _fits(found):
            raise mismatch(recording, start, remaining)
        aligned += [word.moved(start) for word in found.words]
        start += used
    return aligned
