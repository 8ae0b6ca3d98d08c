"""Presets: the shape of a model, and how to train it."""

import tomllib
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any, TypeVar

from retake.errors import RetakeError
from retake.text.transcript import read_text
from retake_resources import PRESETS

_Settings = TypeVar("_Settings")


@dataclass(frozen=True)
class Shape:
    cascade: bool
    width: int
    heads: int
    reader_depth: int
    denoiser_depth: int
    duration_width: int
    duration_depth: int

    def __post_init__(self) -> None:
        if self.width % (2 * self.heads) or self.duration_width % (2 * self.heads):
            raise ValueError("each width must be a multiple of twice the heads")


@dataclass(frozen=True)
class Recipe:
    batch: int
    window: int  # frames
    learning_rate: float
    ema_decay: float
    kl_weight: float
    distil_batch: int
    distil_learning_rate: float
    critic_updates: int
    listener_weight: float

    def __post_init__(self) -> None:
        if self.window % 4 or self.ema_decay >= 1:
            raise ValueError("window must be a multiple of 4, and ema_decay under 1")


@dataclass(frozen=True)
class Preset:
    shape: Shape
    recipe: Recipe


def parse_settings(kind: type[_Settings], values: Any) -> _Settings:
    """Build a dataclass from a table. Raises ValueError for a missing, unknown or mistyped key."""
    types: dict[str, Any] = {field.name: field.type for field in fields(kind)}  # type: ignore[arg-type]
    if not isinstance(values, dict):
        raise ValueError(f"{kind.__name__.lower()} must be a table")
    if odd := sorted(values.keys() ^ types.keys()):
        raise ValueError(f"{'unknown' if odd[0] in values else 'missing'} key {odd[0]!r}")
    parsed = dict(values)
    for name, wanted in types.items():
        value = values[name]
        if is_dataclass(wanted):
            parsed[name] = parse_settings(types[name], value)
        elif type(value) is not wanted and (type(value), wanted) != (int, float):
            raise ValueError(f"{name} must be of type {wanted.__name__}")
        elif wanted is not bool and value <= 0:
            raise ValueError(f"{name} must be positive")
    return kind(**parsed)


def load_preset(name: str | Path) -> Preset:
    """`name` is a shipped preset or a TOML file."""
    shipped = {path.stem: path for path in PRESETS.glob("*.toml")}
    path = shipped.get(str(name), Path(name))
    if not path.is_file():
        raise RetakeError(f"There is no preset {name}: give a TOML file or one of {', '.join(sorted(shipped))}.")
    try:
        return parse_settings(Preset, tomllib.loads(read_text(path)))
    except ValueError as error:
        raise RetakeError(f"Preset {path} is not valid ({error}): compare it with {shipped['compact']}.") from error
