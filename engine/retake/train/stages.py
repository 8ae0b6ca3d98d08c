"""The stages of training: what each one changes, and one step of it."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import torch
from torch import Tensor, nn

from retake.models import dmd
from retake.models.conditions import Conditions
from retake.models.e1.cascade import Cascade, TokensToFrames
from retake.models.e1.direct import TextToFrames
from retake.models.e1.dit import Reading
from retake.models.e1.durations import duration_losses
from retake.models.e1.network import Network
from retake.models.preset import Recipe
from retake.train.examples import Examples
from retake.train.listener import Listener
from retake.train.optimiser import Optimiser

Part = TextToFrames | TokensToFrames | Cascade
Losses = dict[str, Tensor]
_CRITIC_SPEED = 4  # the critic's learning rate, in generator's learning rates


class Stage(Protocol):
    optimisers: list[Optimiser]

    def step(self, examples: Examples, index: int, pace: float) -> Losses:
        """`pace` scales the learning rate."""


def _holes(examples: Examples, count: int, part: nn.Module) -> tuple[Conditions, Tensor]:
    device = next(part.parameters()).device
    conditions, frames = examples.holes(count)
    return conditions.to(device), frames.to(device)


def _weights(module: nn.Module, *left_out: str) -> dict[str, nn.Parameter]:
    return {name: weight for name, weight in module.named_parameters() if not name.startswith(left_out)}


class DurationStage:
    def __init__(self, network: Network, recipe: Recipe) -> None:
        self._predictor, self._recipe = network.durations, recipe
        self.optimisers = [Optimiser(_weights(self._predictor), recipe.ema_decay, muon=True)]

    def step(self, examples: Examples, index: int, pace: float) -> Losses:
        device = self._predictor.leave.weight.device
        phones, durations, hidden = (part.to(device) for part in examples.timings(2 * self._recipe.batch))
        losses = duration_losses(self._predictor(phones, durations, hidden), durations, hidden)
        self.optimisers[0].descend(losses["total"] + losses["phones"], pace * self._recipe.learning_rate)
        return losses


class ListenerStage:
    def __init__(self, listener: Listener, recipe: Recipe) -> None:
        self._listener, self._recipe = listener, recipe
        self.optimisers = [Optimiser(_weights(listener), recipe.ema_decay, muon=True)]

    def step(self, examples: Examples, index: int, pace: float) -> Losses:
        conditions, frames = _holes(examples, self._recipe.batch, self._listener)
        loss = self._listener.loss(frames, conditions.phones, torch.ones_like(conditions.hole))
        self.optimisers[0].descend(loss, pace * self._recipe.learning_rate)
        return {"phones": loss}


class FlowStage:
    """Trains a reader and its teacher by rectified flow."""

    def __init__(self, part: Part, recipe: Recipe) -> None:
        self._part, self._recipe = part, recipe
        owner = part.tokens if isinstance(part, Cascade) else part
        self.optimisers = [Optimiser(_weights(owner, "dit.generator."), recipe.ema_decay, muon=True)]

    def step(self, examples: Examples, index: int, pace: float) -> Losses:
        losses = self._part.losses(*_holes(examples, self._recipe.batch, self._part))
        total = losses["mean"] + losses["flow"] + self._recipe.kl_weight * losses.get("kl", 0.0)
        self.optimisers[0].descend(total, pace * self._recipe.learning_rate)
        return losses


class DistilStage:
    """Turns a teacher into a one-step generator by DMD. The reader stays as it is."""

    def __init__(self, part: Part, recipe: Recipe, listener: Listener | None = None) -> None:
        self._part, self._recipe, self._listener = part, recipe, listener
        part.dit.generator.load_state_dict(part.dit.teacher.state_dict())
        self._critic = copy.deepcopy(part.dit.teacher)
        self._generator = part.dit.generator
        self.optimisers = [
            Optimiser(_weights(module), ema_decay=0.99, muon=False) for module in (self._generator, self._critic)
        ]
        self._batch: tuple[Reading, Tensor] | None = None

    def _score_fakes(self, reading: Reading) -> Tensor:
        with torch.no_grad():
            generated = self._generator.generate(torch.randn_like(reading.mean), reading)
        return self._critic.flow_loss(generated, reading)

    def step(self, examples: Examples, index: int, pace: float) -> Losses:
        recipe = self._recipe
        rate = pace * recipe.distil_learning_rate
        if self._batch is None or index % 2 == 0:  # reading is the costly part, and fresh noise is enough
            conditions, frames = _holes(examples, recipe.distil_batch, self._part)
            with torch.no_grad():
                self._batch = self._part.read_example(conditions, frames), conditions.phones
        reading, phones = self._batch
        losses = {"critic": self._score_fakes(reading)}
        self.optimisers[1].descend(losses["critic"], _CRITIC_SPEED * rate)
        if dmd.is_generator_turn(index, recipe.critic_updates):
            generated = self._generator.generate(torch.randn_like(reading.mean), reading)
            teacher, critic = self._part.dit.teacher.given(reading), self._critic.given(reading)
            losses["gap"] = dmd.generator_loss(generated, teacher, critic, reading.hole)
            if self._listener:
                losses["phones"] = self._listener.loss(generated, phones, reading.hole)
            self.optimisers[0].descend(losses["gap"] + recipe.listener_weight * losses.get("phones", 0.0), rate)
        return losses


@dataclass(frozen=True)
class StagePlan:
    name: str
    share: float  # of the time budget
    follows: tuple[str, ...]  # the stages whose results it builds on
    start: Callable[[], Stage]


def plan_stages(network: Network, recipe: Recipe) -> list[StagePlan]:
    speech = network.speech
    durations = StagePlan("durations", 0.04, (), lambda: DurationStage(network, recipe))
    if isinstance(speech, TextToFrames):
        listener = Listener().to(speech.exemplar_share.device)
        return [
            durations,
            StagePlan("flow", 0.70, (), lambda: FlowStage(speech, recipe)),
            StagePlan("listener", 0.04, (), lambda: ListenerStage(listener, recipe)),
            StagePlan("distil", 0.22, ("flow", "listener"), lambda: DistilStage(speech, recipe, listener)),
        ]
    return [
        durations,
        StagePlan("autoencoder", 0.28, (), lambda: FlowStage(speech.frames, recipe)),
        StagePlan("flow", 0.50, ("autoencoder",), lambda: FlowStage(speech, recipe)),
        StagePlan("distil-decoder", 0.09, ("autoencoder",), lambda: DistilStage(speech.frames, recipe)),
        StagePlan("distil", 0.09, ("flow",), lambda: DistilStage(speech, recipe)),
    ]
