"""Pretrained parts, which come from optional libraries."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from retake.errors import RetakeError, install_extra


def import_extra(name: str, purpose: str) -> ModuleType:
    """The module `name`, which the extra of the same name installs."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise RetakeError(f"{purpose} needs {name}: {install_extra(name)}") from error


@contextmanager
def loading(part: str, source: str) -> Iterator[None]:
    try:
        yield
    except RetakeError:
        raise
    except Exception as error:  # each library has failures of its own, from the network to the file format
        cause = str(error).strip().partition("\n")[0][:160]
        raise RetakeError(f"Cannot load {part} from {source!r} ({cause}): give a hub name or a folder.") from error
