"""Hearing which words of a short text are said, and when."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from retake.align.hmm.costs import costs_for
from retake.align.hmm.features import HOP, features
from retake.align.hmm.graph import OTHER_SPEECH, PASSAGE, PAUSE, SLIP, Label, build_graph
from retake.align.hmm.model import STATES, AcousticModel, acoustic_model
from retake.align.hmm.scores import log_likelihoods
from retake.align.hmm.viterbi import best_path
from retake.text.phonetics.phones import Pronunciation, Sounds

_LEAST_SPREAD = 0.75  # of the model's; features that vary less are stretched to this
_CLEAR_SPREAD = 0.9  # below this, noise or echo is hiding the speech
_MOST_MUFFLING = 1.6


class Heard(NamedTuple):
    word: int  # its index, or OTHER_SPEECH
    phones: Pronunciation
    edges: list[int]  # of the phones, in frames
    fit: float  # nats a frame above the best of the phones out of context: about zero if it is right, even in noise


def _sharpened(model: AcousticModel, streams: np.ndarray) -> tuple[np.ndarray, float]:
    """Noise and echo flatten the features. Returns them stretched back, and how muffled they were: 1 if clear."""
    spread = np.maximum(streams.std(axis=1) / model.spread, 0.1)
    stretch = np.clip(_LEAST_SPREAD / spread, 1, 2)
    return streams * stretch[:, None], float(np.clip(_CLEAR_SPREAD / spread.mean(), 1, _MOST_MUFFLING))


def listen(samples: np.ndarray, words: Sequence[Sounds]) -> list[Heard]:
    """What is heard, in order, in mono samples at SPEECH_RATE.

    Time and memory grow with the product of the two lengths.
    """
    if len(samples) < STATES * HOP:
        return []
    model = acoustic_model()
    streams, muffling = _sharpened(model, features(samples))
    costs, graph = costs_for(muffling), build_graph(model, words)
    states = np.array(graph.senones)
    senones = np.union1d(states[states >= 0], model.plain_senones)
    senones = senones[np.argsort(model.phone_of[senones], kind="stable")]
    column = np.zeros(len(model.phone_of) + 2, int)
    column[[*senones, SLIP, PASSAGE]] = range(len(senones) + 2)
    scores = log_likelihoods(model, streams, senones) + model.stay[senones].astype(np.float32)
    scores -= scores[:, column[model.plain_senones.ravel()]].max(axis=1, keepdims=True)
    emissions = np.hstack([scores, np.full((len(scores), 2), (-costs.slip_frame, -costs.passage_frame), np.float32)])
    leave = np.where(states >= 0, (model.leave - model.stay)[states], 0)
    path = best_path(graph, emissions, column[states], leave, costs)
    fits = emissions[np.arange(len(path)), column[states[path]]] / muffling
    return _gather([graph.labels[state] for state in path], fits, words)


def _gather(labels: list[Label], fits: np.ndarray, words: Sequence[Sounds]) -> list[Heard]:
    heard, at = [], 0
    for (word, choice), frames in groupby(labels, key=lambda label: label[:2]):
        edges = np.cumsum([at, *(len(list(run)) for _, run in groupby(frames))]).tolist()
        at = edges[-1]
        if word != PAUSE:
            phones = () if word == OTHER_SPEECH else words[word][choice]
            heard.append(Heard(word, phones, edges, float(fits[edges[0] : at].mean())))
    return heard
