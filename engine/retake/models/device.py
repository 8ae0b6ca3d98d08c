"""Choosing where the networks run."""

import torch

from retake.errors import RetakeError


def choose_device(name: str = "auto") -> torch.device:
    """`auto` takes CUDA, then MPS, then the CPU."""
    counts = {
        "cuda": torch.cuda.device_count() if torch.cuda.is_available() else 0,
        "mps": int(torch.backends.mps.is_available()),
        "cpu": 1,
    }
    present = [kind for kind, count in counts.items() if count]
    if name == "auto":
        return torch.device(present[0])
    kind, colon, index = name.partition(":")
    if kind not in present or (colon and not (index.isdecimal() and int(index) < counts[kind])):
        raise RetakeError(f"This computer has no device {name!r}: use auto, or one of {', '.join(present)}.")
    return torch.device(kind, int(index)) if colon else torch.device(kind)
