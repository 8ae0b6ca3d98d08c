"""Aligning a recording of any length to a text that may be wrong in places."""

from collections.abc import Sequence

from retake.align.anchors import cut_into_pieces
from retake.align.hmm.search import listen
from retake.align.placement import Placement, place, spread
from retake.align.squeeze import Squeezed
from retake.align.wanted import Wanted, wanted
from retake.align.workers import workers
from retake.audio.recording import Recording
from retake.progress import Progress, stage, unwatched

_SECONDS_A_WORKER = 90  # of audio; for less, starting one takes longer than it saves
_CUTTING_SHARE = 0.35  # of the time
_LEAST_SHARE = 0.55
_FEWEST_WORDS = 12  # fewer can be found in any recording by chance
_LEAST_COVERED = 0.4


def align_stretch(
    recording: Recording, start: int, stop: int, words: Sequence[str | Wanted], progress: Progress = unwatched
) -> Placement:
    """Place `words` between two samples of the source, however badly they fit."""
    text = wanted(words)
    texts, sounds = [word.text for word in text], tuple(word.sounds for word in text)
    start, stop = max(start, 0), min(stop, recording.length)
    if stop <= start:
        return Placement(spread(texts, start, start), [])
    audio, heard = Squeezed(recording, start, stop), []
    with workers(audio.length // (_SECONDS_A_WORKER * audio.rate)) as run:
        pieces = cut_into_pieces(audio, sounds, run, stage(progress, 0, _CUTTING_SHARE))
        jobs = ((audio.speech(*piece.searched_spans), [sounds[i] for i in piece.searched_words]) for piece in pieces)
        for piece, found in zip(pieces, run(listen, jobs), strict=True):
            heard += [item._replace(edges=audio.in_source(item.edges)) for item in piece.locate(found)]
            stage(progress, _CUTTING_SHARE, 1)(piece.stop / audio.length)
    return place(texts, heard, start, recording.rate)


def mismatch(placed: Placement, name: str) -> str | None:
    """Why a text is refused, if it is. It may cover only part of the recording, or the recording part of it."""
    sure = [word.end - word.start for word in placed.words if not word.unsure]
    speech = sum(word.end - word.start for word in placed.words) + sum(end - start for start, end in placed.gaps)
    covered = sum(sure) / max(speech, 1)
    if len(sure) < _LEAST_SHARE * len(placed.words) and (covered < _LEAST_SHARE or len(sure) < _FEWEST_WORDS):
        return f"The transcript seems to be of some other recording than {name}: choose the right one."
    if len(sure) < _FEWEST_WORDS and covered < _LEAST_COVERED:
        return f"The transcript covers little of {name}: give all the words that are spoken."
    return None


def align_recording(recording: Recording, words: Sequence[str | Wanted], progress: Progress = unwatched) -> Placement:
    return align_stretch(recording, 0, recording.length, words, progress)
