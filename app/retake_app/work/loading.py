"""Loading the voice model on a worker, without the window standing still."""

import ctypes
import functools
import gc
import importlib.util
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from retake.editor import Editor


def _unlinked(module: str) -> Path | None:
    """The file of a module that is still to be imported. On Windows torch links its libraries through ctypes itself."""
    spec = None if sys.platform == "win32" or module in sys.modules else importlib.util.find_spec(module)
    return Path(spec.origin) if spec and spec.origin else None


def _link(library: Path, scope: int) -> bool:
    """`import` keeps the interpreter while the system links a library, but a call through ctypes lets it go.

    Whatever fails here is left for the import to mend or explain.
    """
    link = ctypes.CDLL(None).dlopen
    link.argtypes, link.restype = (ctypes.c_char_p, ctypes.c_int), ctypes.c_void_p
    return bool(link(bytes(library), os.RTLD_NOW | scope))


def link_torch() -> None:
    if torch := _unlinked("torch"):
        folder, suffix = torch.with_name("lib"), ".dylib" if sys.platform == "darwin" else ".so"
        if _link(folder / f"libtorch_global_deps{suffix}", os.RTLD_GLOBAL):
            _link(folder / f"libtorch_python{suffix}", os.RTLD_LOCAL)


def link_praat() -> None:
    if praat := _unlinked("parselmouth"):
        _link(praat, os.RTLD_LOCAL)


@functools.lru_cache(maxsize=1)
def load_editor(model: str, device: str) -> "Editor":
    """A full collection stops the window while it walks all of torch, so none runs now, and later ones skip it."""
    gc.disable()
    try:
        link_torch()
        link_praat()
        from retake.editor import Editor

        return Editor(model or None, device=device)
    finally:
        gc.freeze()
        gc.enable()
