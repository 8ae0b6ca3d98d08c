"""Typed settings from tables of TOML or JSON."""

import math
from dataclasses import MISSING, Field, fields
from typing import Any, Literal, TypeVar, get_args, get_origin

_Settings = TypeVar("_Settings")


def _check(name: str, value: Any, wanted: Any, may_be_zero: bool) -> None:
    if get_origin(wanted) is Literal:
        if value not in get_args(wanted):
            raise ValueError(f"{name} must be one of {', '.join(get_args(wanted))}")
    elif type(value) is not (get_origin(wanted) or wanted) and (type(value), wanted) != (int, float):
        raise ValueError(f"{name} must be of type {wanted.__name__}")
    elif isinstance(value, dict):
        for key, entry in value.items():
            _check(f"{name}.{key}", entry, get_args(wanted)[1], False)
    elif wanted in (int, float) and not (0 < value < math.inf or (value == 0 and may_be_zero)):
        raise ValueError(f"{name} must be positive")


def parse_settings(kind: type[_Settings], values: Any) -> _Settings:
    """Build a dataclass from a table. Raises ValueError for a missing, unknown or mistyped key."""
    known: dict[str, Field] = {field.name: field for field in fields(kind)}  # type: ignore[arg-type]
    if not isinstance(values, dict):
        raise ValueError(f"{kind.__name__.lower()} must be a table")
    if unknown := values.keys() - known.keys():
        raise ValueError(f"unknown key {min(unknown)!r}")
    for name, field in known.items():
        if name in values:
            _check(name, values[name], field.type, may_be_zero=field.default == 0)
        elif field.default is MISSING and field.default_factory is MISSING:
            raise ValueError(f"missing key {name!r}")
    return kind(**values)
