"""How well some speech fits words whose times are known, which takes no search."""

from collections.abc import Sequence

import numpy as np

from retake.align.gmm.features import cepstra_of, streams_of
from retake.align.gmm.model import AcousticModel, acoustic_model
from retake.align.gmm.triphones import relative_scores
from retake.align.scorer.features import HOP
from retake.align.words import Word
from retake.text.phonetics.phones import SILENCE, unstressed


def _states(model: AcousticModel, words: Sequence[Word], before: str, after: str) -> list[list[int]]:
    """The senones of each phone, among its neighbours."""
    phones = [unstressed(phone) for phone in (before, *(phone for word in words for phone in word.phones), after)]
    ends = [(at == 0, at == len(word.phones) - 1) for word in words for at in range(len(word.phones))]
    return [model.senones_of(phones[at + 1], phones[at], phones[at + 2], *end) for at, end in enumerate(ends)]


def fits(
    samples: np.ndarray, lines: Sequence[Sequence[Word]], before: str = SILENCE, after: str = SILENCE
) -> list[float]:
    """For each line, the nats a frame by which its phones beat the best of the phones out of context.

    The words are timed in `samples`, which are mono at SPEECH_RATE. Each line lies between the two phones given.
    """
    model, streams = acoustic_model(), streams_of(cepstra_of(samples))
    frames, states, owners = [], [], []
    for number, words in enumerate(lines):
        spans = (word.edges[at : at + 2] for word in words for at in range(len(word.phones)))
        for (start, end), own in zip(spans, _states(model, words, before, after), strict=True):
            for frame in range(round(start / HOP), max(round(end / HOP), round(start / HOP) + 1)):
                frames.append(min(frame, streams.shape[1] - 1))
                states.append(own)
                owners.append(number)
    scores, column = relative_scores(model, streams[:, frames], np.array(states))
    margins = np.take_along_axis(scores, column[np.array(states)], axis=1).max(axis=1)
    return (np.bincount(owners, margins) / np.bincount(owners)).tolist()
