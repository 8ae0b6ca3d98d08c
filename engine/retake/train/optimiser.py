"""Muon for the transformers' matrices, AdamW for the rest, and an average of the weights."""

import re
from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor, nn

from retake.errors import RetakeError

NO_SCALING = torch.GradScaler("cpu", enabled=False)
_MUON_MATRIX = re.compile(r"(qkv|query|keys|attended|expand|contract|enter)\.weight$")


def orthogonalise(matrix: Tensor) -> Tensor:
    """Bring every singular value near 1 by Newton-Schulz iteration."""
    tall = matrix.shape[0] > matrix.shape[1]
    x = (matrix.T if tall else matrix) / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = x @ x.T
        x = torch.addmm(x, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), x, beta=3.4445)
    return x.T if tall else x


class Muon(torch.optim.Optimizer):
    """In float32: torch's own works in bfloat16, which CPUs without it emulate very slowly."""

    def __init__(self, matrices: Iterable[Tensor], weight_decay: float) -> None:
        super().__init__(matrices, {"lr": 0.0, "weight_decay": weight_decay})

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        for group in self.param_groups:
            for matrix in group["params"]:
                momentum = self.state[matrix].setdefault("momentum", torch.zeros_like(matrix))
                momentum.lerp_(matrix.grad, 0.07)
                update = orthogonalise(matrix.grad.lerp(momentum, 0.93))
                matrix.mul_(1 - group["lr"] * group["weight_decay"])
                # Scaled to the size of an AdamW update, so that one learning rate serves both.
                matrix.add_(update, alpha=-0.2 * group["lr"] * max(matrix.shape) ** 0.5)


class Optimiser:
    """Owns all that changes while some weights are trained, so that a checkpoint can hold it."""

    def __init__(
        self,
        weights: dict[str, nn.Parameter],
        learning_rate: float,
        ema_decay: float,
        muon: bool = False,
        betas: tuple[float, float] = (0.5, 0.95),
        weight_decay: float = 0.0,
    ) -> None:
        """`weight_decay` is the share lost in a step at the full learning rate."""
        self.weights = weights
        self._learning_rate, self._ema_decay = learning_rate, ema_decay
        self._average = {name: weight.detach().clone() for name, weight in weights.items()}
        self._updates = 0
        matrices = {name for name in weights if muon and _MUON_MATRIX.search(name)}
        others = [weight for name, weight in weights.items() if name not in matrices]
        adam = torch.optim.AdamW(others, betas=betas, weight_decay=weight_decay / learning_rate)
        self._parts: list[torch.optim.Optimizer] = [adam]
        if matrices:
            self._parts.append(Muon([weights[name] for name in sorted(matrices)], weight_decay=0.1))

    def add_gradient(self, loss: Tensor) -> None:
        loss.backward(inputs=list(self.weights.values()))

    def gradients(self) -> list[Tensor]:
        """One for every weight, so that each process has the same list."""
        gradients = []
        for weight in self.weights.values():
            if weight.grad is None:
                weight.grad = torch.zeros_like(weight)
            gradients.append(weight.grad)
        return gradients

    def step(self, pace: float, scaler: torch.GradScaler = NO_SCALING) -> None:
        """`pace` scales the learning rate. A gradient that is not finite changes nothing."""
        self.gradients()
        for part in self._parts:
            scaler.unscale_(part)
        finite = nn.utils.clip_grad_norm_(list(self.weights.values()), 1.0).isfinite()
        for part in self._parts:
            part.param_groups[0]["lr"] = pace * self._learning_rate
            if finite:
                part.step()
            part.zero_grad()
        scaler.update()
        if not (finite or scaler.is_enabled()):  # a scaler overflows now and then by design
            raise RetakeError("Training has diverged: lower the preset's learning rate.")
        self._updates += 1
        decay = min(self._ema_decay, self._updates / (self._updates + 12))  # forget the random start
        for name, weight in self.weights.items():
            self._average[name].lerp_(weight.detach(), 1 - decay)

    def adopt_average(self) -> None:
        with torch.no_grad():
            for name, weight in self.weights.items():
                weight.copy_(self._average[name])

    def state_dict(self) -> dict[str, Any]:
        return {
            "weights": {name: weight.detach() for name, weight in self.weights.items()},
            "average": self._average,
            "updates": self._updates,
            "parts": [part.state_dict() for part in self._parts],
        }

    def load_state_dict(self, state: dict[str, Any]) -> None:
        with torch.no_grad():
            for name, weight in self.weights.items():
                weight.copy_(state["weights"][name])
                self._average[name].copy_(state["average"][name])
        self._updates = state["updates"]
        for part, saved in zip(self._parts, state["parts"], strict=True):
            part.load_state_dict(saved)
