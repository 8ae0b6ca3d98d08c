"""A model on its device: half precision and a warm-up on CUDA, and the CPU when CUDA runs out of memory."""

import logging
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
import torch

from retake.errors import RetakeError
from retake.models.e1.voice import E1Voice
from retake.models.families import Model
from retake.models.inpainter import Inpainter
from retake.models.inpainter_voice import InpainterVoice
from retake.models.voice import Line, Passage, Rendering, Request
from retake.vocoder.reference import Reference

_Result = TypeVar("_Result")


class LoadedVoice:
    def __init__(self, network: Model, device: torch.device, steps: int | None = None) -> None:
        if steps is not None and steps < 1:
            raise RetakeError(f"Cannot sample in {steps} steps: ask for one or more.")
        if steps is not None and not network.has_teachers:
            raise RetakeError("This model has no teachers.safetensors to sample in steps: leave out --steps.")
        self.network, self.device, self.steps = network, device, steps
        self._voice = InpainterVoice(network, steps) if isinstance(network, Inpainter) else E1Voice(network, steps)
        self.rate = self._voice.rate
        self._run(lambda: network.to(device))

    def say(self, request: Request, seeds: Sequence[int]) -> list[Rendering]:
        return self._run(lambda: self._voice.say(request, seeds))

    def read_aloud(self, line: Line, seed: int) -> np.ndarray:
        return self._run(lambda: self._voice.read_aloud(line, seed))

    def warm_up(self) -> None:
        """CUDA chooses and loads its kernels on first use, which would otherwise slow the first edit."""
        hiss = Passage(1e-3 * np.random.default_rng(0).standard_normal(self.rate), ())
        line = Line(("hello",), (("HH", "AH0", "L", "OW1"),), frozenset())
        self.say(Request(hiss, hiss, line, Reference.hear(np.zeros(0), ())), [0])

    def _run(self, work: Callable[[], _Result]) -> _Result:
        try:
            with torch.autocast("cuda", torch.float16, enabled=self.device.type == "cuda"):
                return work()
        except torch.OutOfMemoryError as error:
            if self.device.type == "cpu":
                raise MemoryError from error
        # Outside the handler, whose traceback would keep the failed attempt's tensors alive.
        logging.getLogger("retake").warning("The GPU ran out of memory, so the voice now runs on the CPU.")
        self.device = torch.device("cpu")
        self.network.to(self.device)
        torch.cuda.empty_cache()
        return work()
