"""Distribution matching distillation, knowing nothing of the network. Shapes are those of `flow`."""

import torch
from torch import Tensor

from retake.models.maths import flow


def score_gap(generated: Tensor, teacher: flow.Denoise, critic: flow.Denoise, t: Tensor) -> Tensor:
    """One draw of the gradient of KL(generated_t || data_t) by the samples: E1's equation 3.

    The teacher denoises real data, and the critic denoises the generator's output.
    """
    with torch.no_grad():
        x_t = flow.perturb(generated, torch.randn_like(generated), t)
        return (1 - t) * (flow.score(critic, x_t, t) - flow.score(teacher, x_t, t))


def generator_loss(
    generated: Tensor, teacher: flow.Denoise, critic: flow.Denoise, mask: Tensor, time_shift: float = 0.0
) -> Tensor:
    """A loss whose gradient is the weighted score gap."""
    t = flow.draw_times(generated, time_shift)
    # The raw gap grows without bound at low noise and vanishes at high noise; this weight evens it out.
    gradient = score_gap(generated, teacher, critic, t) * t / (1 - t) * (t / (1 - t) + 0.5).clamp(max=8)
    return 0.5 * flow.masked_mean((generated - (generated - gradient).detach()).square(), mask)
