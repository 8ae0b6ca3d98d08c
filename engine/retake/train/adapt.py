"""Learning one voice from its own recording."""

import copy
import time

import torch

from retake.errors import RetakeError
from retake.models.e1.cascade import Cascade
from retake.models.e1.network import Network
from retake.models.script import Speech
from retake.progress import Progress
from retake.train.dataset import shorten_pauses
from retake.train.examples import Examples
from retake.train.loop import pace_at
from retake.train.optimiser import Optimiser

_WINDOW = 200  # frames
_BATCH = 4
_LEARNING_RATE = 5e-4
_FROZEN = ("dit.teacher.", "dit.generator.")
_MOST_PASSES = 40  # over the speech; twice as many make unheard words no more like the speaker


def adapt(network: Network, speech: Speech, seconds: float, seed: int, progress: Progress) -> Network:
    """A copy of `network` whose reader is fine-tuned on `speech`.

    The generator stays as it is and works from the new reading, so the result is still a one-step model.
    """
    speech = shorten_pauses(speech)
    if len(speech.frames) < 2 * _WINDOW:
        raise RetakeError(f"Too little of this voice to learn from: it takes {2 * _WINDOW // 100} seconds or more.")
    learnt = copy.deepcopy(network)
    part = learnt.speech
    device = next(part.parameters()).device
    owner = part.tokens if isinstance(part, Cascade) else part
    weights = {name: weight for name, weight in owner.named_parameters() if not name.startswith(_FROZEN)}
    learnt.requires_grad_(False)
    for weight in weights.values():
        weight.requires_grad_(True)
    optimiser = Optimiser(weights, ema_decay=0.97, muon=False)
    examples = Examples([[speech]], _WINDOW, seed % 2**64, perturb=False)
    most_steps = _MOST_PASSES * len(speech.frames) / (_BATCH * _WINDOW)
    started, steps = time.monotonic(), 0
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(seed % 2**63)
        while (done := max((time.monotonic() - started) / seconds, steps / most_steps)) < 1:
            progress(done)
            conditions, frames = examples.holes(_BATCH)
            loss = part.mean_loss(conditions.to(device), frames.to(device))
            optimiser.descend(loss, _LEARNING_RATE * pace_at(4 * steps, done))
            steps += 1
    optimiser.adopt_average()
    return learnt
