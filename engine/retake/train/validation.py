"""How well a model that is being trained is understood, on sentences that it is not trained on.

The recogniser is pocketsphinx's, which needs no download. It errs on real speech too, so that rate stands beside.
"""

import time
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import torch

from retake.align.recognisers.sphinx import Recogniser
from retake.models.codecs import CODECS
from retake.models.utterances import Utterance
from retake.train.data.dataset import Dataset
from retake.train.data.features import read_utterance
from retake.train.stages import Say

_INTERVAL_SECONDS = 600.0  # of training, at least
_TIME_SHARE = 0.05


def word_errors(said: Sequence[str], heard: Sequence[str]) -> int:
    """The fewest substitutions, deletions and insertions between the two."""
    costs = list(range(len(heard) + 1))
    for count, word in enumerate(said, 1):
        before, costs = costs, [count]
        for index, other in enumerate(heard):
            costs.append(min(before[index] + (word != other), before[index + 1] + 1, costs[-1] + 1))
    return costs[-1]


class Validation:
    def __init__(self, say: Say, dataset: Dataset) -> None:
        self._say, self._dataset, self._due = say, dataset, _INTERVAL_SECONDS

    def sample(self) -> tuple[np.ndarray, int]:
        return self._said(self._unseen[0] if self._unseen else self._dataset.typical())

    def error_rates(self, seconds: float, last: bool) -> dict[str, float]:
        """After `seconds` of training. Empty if none are due, or no sentence is held out."""
        if not (self._unseen and (last or seconds >= self._due)):
            return {}
        started = time.monotonic()
        rate = self._error_rate(self._said)
        self._due = seconds + max(_INTERVAL_SECONDS, (time.monotonic() - started) / _TIME_SHARE)
        return {"word_error_rate": rate, "on_real_frames": self._real_rate}

    def _said(self, utterance: Utterance) -> tuple[np.ndarray, int]:
        samples, rate = self._say(utterance)
        return np.nan_to_num(samples), rate

    @cached_property
    def _unseen(self) -> list[Utterance]:
        return [utterance for utterance in map(read_utterance, self._dataset.unseen) if utterance.text]

    @cached_property
    def _real_rate(self) -> float:
        codec, cpu = CODECS[self._dataset.kind.frames](self._dataset.kind.codec_weights), torch.device("cpu")
        return self._error_rate(lambda utterance: (codec.decode(utterance.frames, cpu), codec.rate))

    def _error_rate(self, say: Say) -> float:
        recogniser = Recogniser()
        pairs = [(utterance.text.split(), recogniser.hear(*say(utterance)).split()) for utterance in self._unseen]
        return round(sum(word_errors(*pair) for pair in pairs) / sum(len(said) for said, _ in pairs), 3)
