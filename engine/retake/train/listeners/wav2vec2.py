"""wav2vec2's early features, as a perceptual loss. They notice when the other listeners are pleased by artefacts."""

import functools
from typing import Any

import torch.nn.functional as F
from torch import Tensor

from retake.align.listener import LISTENER
from retake.hub import download

WIDTH = 768
_LAYERS = 2  # later ones hear the words, and little of their sound


@functools.cache
def _network() -> Any:
    import transformers

    transformers.logging.disable_progress_bar()
    network = transformers.Wav2Vec2ForCTC.from_pretrained(download(LISTENER), mask_time_prob=0.0).wav2vec2
    network.encoder.layers = network.encoder.layers[:_LAYERS]
    return network.eval().requires_grad_(False)


def features_of(samples: Tensor) -> Tensor:
    """(batch, frames, WIDTH) of (batch, samples)."""
    return _network()(samples / (samples.std(dim=1, keepdim=True) + 1e-7)).last_hidden_state


def feature_distance(made: Tensor, real: Tensor) -> Tensor:
    """Frame by frame, between the features of two sounds that say the same at the same times."""
    return 1 - F.cosine_similarity(made, real, dim=-1).mean()
