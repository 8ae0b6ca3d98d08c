"""Aligning a recording of any length, half a minute at a time."""

from collections.abc import Sequence

import numpy as np

from retake.align.placement import Placement, spread
from retake.align.sphinx import Alignment, Sphinx
from retake.align.squeeze import Squeezed
from retake.align.words import Word
from retake.audio.recording import Recording
from retake.audio.signal import to_mono
from retake.audio.time import to_samples
from retake.errors import RetakeError
from retake.progress import Progress, unwatched

_WINDOW_SECONDS = 30
_UNSURE_SECONDS = 3  # at the end of a window, where the best path may still change
_FASTEST_WORDS_A_SECOND = 7
_WORST_FIT = -50.0  # read speech scores about -15, noisy talk -30, and the wrong words -60
_LEAST_COVERED = 0.4  # of the recording's sound; the rest may be music or laughter


def _best_cut(spans: list[tuple[int, int]], sure_until: int) -> tuple[int, int]:
    """The longest late pause: how many words come before it, and a sample inside it."""
    sure = sum(end <= sure_until for _, end in spans)
    starts = [*(start for start, _ in spans), sure_until]
    gap, count = max((starts[count] - spans[count - 1][1], count) for count in range((sure + 1) // 2, sure + 1))
    return count, starts[count] - gap // 2


def _align_next(sphinx: Sphinx, audio: Squeezed, start: int, words: Sequence[str]) -> tuple[Alignment | None, int]:
    """Align some of the first `words` from sample `start`. Also returns how many samples that used up."""
    rate = audio.rate
    if audio.length - start <= to_samples(1.5 * _WINDOW_SECONDS, rate):
        samples = audio.mono(start, audio.length)
        fits = len(words) <= _FASTEST_WORDS_A_SECOND * (1 + len(samples) / rate)
        return sphinx.align(samples, rate, words) if fits else None, len(samples)
    samples = audio.mono(start, start + to_samples(_WINDOW_SECONDS, rate))
    spans = sphinx.follow(samples, rate, words[: _FASTEST_WORDS_A_SECOND * _WINDOW_SECONDS])
    sure_until = len(samples) - to_samples(_UNSURE_SECONDS, rate)
    if not spans or spans[0][1] > sure_until:  # sound, but none of the words
        return Alignment([], []), len(samples) // 2
    count, cut = _best_cut(spans, sure_until)
    return sphinx.align(samples[:cut], rate, words[:count]), cut


def _fits(alignment: Alignment) -> bool:
    lengths = [word.end - word.start for word in alignment.words]
    return not lengths or bool(np.average(alignment.scores, weights=lengths) > _WORST_FIT)


def align_recording(recording: Recording, words: Sequence[str], progress: Progress = unwatched) -> list[Word]:
    sphinx, audio = Sphinx(), Squeezed(recording)
    aligned: list[Word] = []
    start = 0
    while remaining := words[len(aligned) :]:
        progress(start / audio.length)
        found, used = _align_next(sphinx, audio, start, remaining)
        if found is None or not _fits(found):
            minutes, seconds = divmod(audio.source_time(start) // audio.rate, 60)
            raise RetakeError(
                f"The transcript does not match {recording.path.name} from about {minutes}:{seconds:02} "
                f'("{" ".join(remaining[:6])}"): correct it to say what is spoken.'
            )
        aligned += [audio.in_source(word.moved(start)) for word in found.words]
        start += used
    # Too few words still align, with the other speech taken for silence.
    if audio.share_within(aligned) < _LEAST_COVERED:
        raise RetakeError(f"The transcript covers little of {recording.path.name}: give all the words that are spoken.")
    return aligned


def align_stretch(recording: Recording, start: int, stop: int, words: Sequence[str]) -> Placement:
    """Place `words` between two samples of the source, however badly they fit."""
    found = Sphinx().align(to_mono(recording.read(start, stop)), recording.rate, words) if words else None
    return Placement([word.moved(start) for word in found.words] if found else spread(words, start, stop), [])
