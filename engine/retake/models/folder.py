"""Model folders: model.json, weights.safetensors and, optionally, teachers.safetensors."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import safetensors
import safetensors.torch
from torch import Tensor

from retake.errors import RetakeError
from retake.files import replacing, write_text
from retake.models.e1.network import Network, is_teacher
from retake.models.preset import Shape, parse_settings
from retake_resources import VOICES

FORMAT_VERSION = 1
DEFAULT_MODEL = "compact"
_DESCRIPTION, _WEIGHTS, _TEACHERS = "model.json", "weights.safetensors", "teachers.safetensors"


def pack_weights(weights: Mapping[str, Tensor]) -> bytes:
    return safetensors.torch.save({name: value.detach().cpu().half().contiguous() for name, value in weights.items()})


def save_model(network: Network, folder: Path, training: Mapping[str, Any]) -> None:
    """`training` is a record for people; loading does not read it."""
    folder.mkdir(parents=True, exist_ok=True)
    weights = network.state_dict()
    with replacing(folder / _WEIGHTS) as editing, replacing(folder / _TEACHERS) as teachers:
        editing.write_bytes(pack_weights({name: w for name, w in weights.items() if not is_teacher(name)}))
        teachers.write_bytes(pack_weights({name: w for name, w in weights.items() if is_teacher(name)}))
    description = {
        "version": FORMAT_VERSION,
        "family": "e1",
        "shape": asdict(network.shape),
        "training": training,
    }
    write_text(folder / _DESCRIPTION, json.dumps(description, indent=2) + "\n")


def find_model(name: str | Path) -> Path:
    """`name` is a shipped model or a folder."""
    shipped = {path.parent.name: path.parent for path in VOICES.glob(f"*/{_DESCRIPTION}")}
    folder = shipped.get(name, Path(name)) if isinstance(name, str) else name
    if not (folder / _DESCRIPTION).is_file():
        names = ", ".join(sorted(shipped))
        raise RetakeError(f"There is no model at {name}: give a folder made by `retake train`, or one of {names}.")
    return folder


def load_model(name: str | Path) -> Network:
    folder = find_model(name)
    try:
        description = json.loads((folder / _DESCRIPTION).read_bytes())
        if description["version"] > FORMAT_VERSION or description["family"] != "e1":
            raise RetakeError(f"The model at {folder} was saved by a newer Retake: upgrade Retake to use it.")
        network = Network(parse_settings(Shape, description["shape"]))
        weights = safetensors.torch.load_file(folder / _WEIGHTS)
        network.has_teachers = (folder / _TEACHERS).exists()
        if network.has_teachers:
            weights |= safetensors.torch.load_file(folder / _TEACHERS)
        else:
            weights |= {name: value for name, value in network.state_dict().items() if is_teacher(name)}
        network.load_state_dict(weights)
        if not all(value.isfinite().all() for value in weights.values()):
            raise ValueError("some weights are not finite")
    except (OSError, ValueError, KeyError, TypeError, RuntimeError, safetensors.SafetensorError) as error:
        cause = str(error).splitlines()[0].rstrip(":")
        raise RetakeError(f"The model at {folder} is damaged ({cause}): copy or train it again.") from error
    return network.eval()
