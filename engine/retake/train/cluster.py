"""The processes that train together, as `accelerate launch` set them up. With no launcher there is one."""

from collections.abc import Sequence
from datetime import timedelta

import torch
from accelerate import Accelerator
from accelerate.utils import InitProcessGroupKwargs
from torch import Tensor

from retake.models.device import choose_device
from retake.train.optimiser import NO_SCALING

_PATIENCE = timedelta(days=7)  # the others wait while the first process prepares a corpus


class Cluster:
    def __init__(self, device: str = "auto", accumulate: int | None = None) -> None:
        """`accumulate` is how many parts of a batch each process takes in turn."""
        chosen, waiting = choose_device(device), InitProcessGroupKwargs(timeout=_PATIENCE)
        accelerator = Accelerator(cpu=chosen.type == "cpu", kwargs_handlers=[waiting])
        self._accelerator, self._accumulate = accelerator, accumulate
        self.device = accelerator.device if accelerator.num_processes > 1 and chosen.type != "cpu" else chosen
        self.leads = accelerator.is_main_process
        self.scaler: torch.GradScaler = accelerator.scaler or NO_SCALING
        self.autocast, self.wait = accelerator.autocast, accelerator.wait_for_everyone

    def share_out(self, fewest_parts: int) -> tuple[range, int]:
        """The parts of a batch that fall to this process, and how many there are in all."""
        processes = self._accelerator.num_processes
        parts = processes * (self._accumulate or -(-fewest_parts // processes))
        return range(self._accelerator.process_index, parts, processes), parts

    def add_up(self, tensors: Sequence[Tensor]) -> None:
        """Each tensor becomes its sum over the processes."""
        if self._accelerator.num_processes > 1:
            total = self._accelerator.reduce(torch.cat([tensor.flatten() for tensor in tensors]), "sum")
            for tensor, values in zip(tensors, total.split([tensor.numel() for tensor in tensors]), strict=True):
                tensor.copy_(values.view_as(tensor))

    def leaders(self, value: float) -> float:
        """What the first process gave."""
        agreed = torch.tensor(value * self.leads, dtype=torch.float32, device=self.device)
        self.add_up([agreed])
        return float(agreed)
