"""Aligning a recording of any length, on any number of tracks, to a text that may be wrong in places."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

from retake.align.cutting.pieces import cut_into_pieces
from retake.align.hearing import hear_piece
from retake.align.placement import Placement
from retake.align.scorer.scores import Scores, score
from retake.align.tracks.crosstalk import in_one_row
from retake.align.tracks.leak import mute_leaks
from retake.align.tracks.music import mute, mute_music
from retake.align.wanted import Wanted, wanted
from retake.align.workers import Map, workers
from retake.audio.mix import parts_of
from retake.audio.recording import Recording
from retake.audio.routing import Routing
from retake.progress import Progress, stage, unwatched


@dataclass(frozen=True)
class Accepting:
    least_share: float = 0.6  # of the words that are sure, or else of the speech that those cover
    least_of_both: float = 0.16  # the product of those: 0.2 or more where people talk at once, 0.1 for another text
    on_time_seconds: float = 0.05  # from the transcript's own time, within which a word bears that out
    fewest_words: int = 12  # fewer can be found in any recording by chance
    least_covered: float = 0.4  # of the speech, by fewer words than that


ACCEPTING = Accepting()
SCORING_SHARE = 0.6  # of the time
_SECONDS_A_WORKER = 240  # of audio; for less, starting one takes longer than it saves


def workers_for(recording: Recording, samples: int) -> AbstractContextManager[Map]:
    return workers(samples * len(parts_of(recording)) // (_SECONDS_A_WORKER * recording.rate))


def score_voices(recording: Recording, start: int, stop: int, run: Map, progress: Progress) -> Scores:
    """Of several tracks, one that is music or only doubles others is taken for silence."""
    parts = parts_of(recording)
    scores = score([part.placed for part in parts], start, stop, recording.rate, run, progress)
    if len(parts) > 1:
        mute_music(scores)
    for track in Routing.of([part.source for part in parts]).spare:
        mute(scores, track)
    return scores


def score_tracks(recording: Recording, start: int, stop: int, run: Map, progress: Progress) -> Scores:
    scores = score_voices(recording, start, stop, run, progress)
    if len(scores.margins) > 1:
        mute_leaks(scores)
    return scores


def in_a_row(placements: Iterable[Placement]) -> Placement:
    whole = Placement([], [])
    for words, gaps in placements:
        whole.words.extend(words)
        whole.gaps.extend(gaps)
    return whole


def align_stretch(
    recording: Recording, start: int, stop: int, words: Sequence[str | Wanted], progress: Progress = unwatched
) -> Placement:
    """Place `words` between two samples of the source, however badly they fit."""
    text, start = wanted(words), max(start, 0)
    stop, placements = max(min(stop, recording.length), start), []
    with workers_for(recording, stop - start) as run:
        scores = score_tracks(recording, start, stop, run, stage(progress, 0, SCORING_SHARE))
        pieces = cut_into_pieces(scores, text, stop)
        for placed in run(hear_piece, ((piece,) for piece in pieces)):
            placements.append(placed)
            stage(progress, SCORING_SHARE, 1)(len(placements) / len(pieces))
    return in_a_row(placements)


def align_by_track(
    recording: Recording, words: Sequence[Wanted], tracks: Sequence[int], progress: Progress
) -> Placement:
    """Where it is known which of the `tracks` each word is on. However they overlap, each track's are in order."""
    placements: dict[int, list[Placement]] = {track: [] for track in tracks}
    with workers_for(recording, recording.length) as run:
        scores = score_tracks(recording, 0, recording.length, run, stage(progress, 0, SCORING_SHARE))
        pieces = [
            (track, piece)
            for track in range(len(scores.margins))
            for piece in cut_into_pieces(
                scores.of_tracks(slice(track, track + 1)),
                [word for word, own in zip(words, tracks, strict=True) if own == track],
                recording.length,
            )
        ]
        for done, placed in enumerate(run(hear_piece, ((piece,) for _, piece in pieces))):
            placements.setdefault(pieces[done][0], []).append(placed)
            stage(progress, SCORING_SHARE, 1)((done + 1) / len(pieces))
    whole = {track: in_a_row(own) for track, own in placements.items()}
    waiting = {track: iter(placed.words) for track, placed in whole.items()}
    gaps = (gap for placed in whole.values() for gap in placed.gaps)
    return in_one_row([replace(next(waiting[track]), track=track) for track in tracks], gaps, recording.rate)


def align_recording(recording: Recording, words: Sequence[str | Wanted], progress: Progress = unwatched) -> Placement:
    return align_stretch(recording, 0, recording.length, words, progress)


def on_their_tracks(placed: Placement) -> bool:
    """Whether no track that has been given many words lacks most of them."""
    given, sure = (Counter(word.track for word in placed.words if every or not word.unsure) for every in (True, False))
    return all(count < ACCEPTING.fewest_words or sure[track] >= count / 2 for track, count in given.items())


def on_time(words: Sequence[Wanted], placed: Placement, rate: int) -> bool:
    """Whether most words were found just when their transcript says, which shows it to be of this recording."""
    punctual = sum(
        word.seconds is not None
        and not found.unsure
        and abs(found.heard[0] / rate - word.seconds) < ACCEPTING.on_time_seconds
        for word, found in zip(words, placed.words, strict=True)
    )
    return punctual > len(words) / 2


def mismatch(placed: Placement, name: str) -> str | None:
    """Why a text is refused, if it is. It may cover only part of the recording, or the recording part of it."""
    sure = [word.end - word.start for word in placed.words if not word.unsure]
    speech = sum(word.end - word.start for word in placed.words) + sum(end - start for start, end in placed.gaps)
    covered = sum(sure) / max(speech, 1)
    share = len(sure) / len(placed.words)
    fits = covered >= ACCEPTING.least_share or share * covered >= ACCEPTING.least_of_both
    if share < ACCEPTING.least_share and not (fits and len(sure) >= ACCEPTING.fewest_words):
        return f"The transcript seems to be of some other recording than {name}: choose the right one."
    if len(sure) < ACCEPTING.fewest_words and covered < ACCEPTING.least_covered:
        return f"The transcript covers little of {name}: give all the words that are spoken."
    return None
