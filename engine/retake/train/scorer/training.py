"""The phone scorer in torch, and the few minutes that train it."""

import itertools
import time
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional
from tqdm import tqdm

from retake.align.scorer.features import BANDS
from retake.align.scorer.network import DILATIONS, OUTPUTS, STRIDE
from retake.files import replacing
from retake.train.scorer.examples import Examples

_WIDTH = 192
_BATCH = 16
_LEARNING_RATE = 4e-3
_WARM_STEPS, _COOLING_SHARE = 30, 0.85
_SMOOTHING = 0.02  # the labels are an aligner's, and some are wrong


def _taps(steps: Tensor, dilation: int) -> Tensor:
    padded = functional.pad(steps, (0, 0, dilation, dilation))
    return torch.cat([padded[:, : -2 * dilation], steps, padded[:, 2 * dilation :]], -1)


class Scorer(nn.Module):
    """The twin of `retake.align.scorer.network`."""

    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Linear(3 * STRIDE * BANDS, _WIDTH)
        self.layers = nn.ModuleList(nn.Linear(3 * _WIDTH, _WIDTH) for _ in DILATIONS)
        self.last = nn.Linear(_WIDTH, STRIDE * OUTPUTS)

    def forward(self, features: Tensor) -> Tensor:
        """Logits (example, frame, state) for (example, frame, band)."""
        steps = self.first(_taps(features.reshape(len(features), -1, STRIDE * BANDS), 1))
        for layer, dilation in zip(self.layers, DILATIONS, strict=True):
            steps = steps + functional.relu(layer(_taps(functional.layer_norm(steps, [_WIDTH]), dilation)))
        return self.last(functional.layer_norm(steps, [_WIDTH])).reshape(len(features), -1, OUTPUTS)

    def load(self, path: Path) -> None:
        with np.load(path) as saved:
            self.load_state_dict({name: torch.tensor(saved[name]) for name in self.state_dict()})

    def save(self, path: Path, log_priors: np.ndarray) -> None:
        arrays = {name: values.half().numpy() for name, values in self.state_dict().items()}
        with replacing(path) as scratch, scratch.open("wb") as file:
            np.savez(file, allow_pickle=False, log_priors=log_priors.astype(np.float16), **arrays)


def train(scorer: Scorer, examples: Examples, minutes: float) -> np.ndarray:
    """Returns the log of how often each state was seen."""
    hidden = [weight for name, weight in scorer.layers.named_parameters() if name.endswith("weight")]
    others = [weight for weight in scorer.parameters() if not any(weight is each for each in hidden)]
    optimisers = (
        torch.optim.Muon(hidden, _LEARNING_RATE, weight_decay=0.05, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, _LEARNING_RATE, betas=(0.9, 0.98)),
    )
    counts, deadline = np.ones(OUTPUTS), time.monotonic() + 60 * minutes
    for step in (bar := tqdm(itertools.count(1), "scorer", mininterval=5)):
        if (left := (deadline - time.monotonic()) / (60 * minutes)) <= 0:
            break
        share = min(step / _WARM_STEPS, 1, left / _COOLING_SHARE)
        features, states = examples.batch(_BATCH)
        counts += np.bincount(states.ravel(), minlength=OUTPUTS)
        with torch.autocast("cpu", torch.bfloat16):
            logits = scorer(torch.from_numpy(features)).flatten(0, 1)
        loss = functional.cross_entropy(logits.float(), torch.from_numpy(states).flatten(), label_smoothing=_SMOOTHING)
        loss.backward()
        nn.utils.clip_grad_norm_(scorer.parameters(), 1)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = share * _LEARNING_RATE
            optimiser.step()
            optimiser.zero_grad()
        bar.set_postfix(loss=f"{loss.item():.2f}", refresh=False)
    return np.log(counts / counts.sum())
