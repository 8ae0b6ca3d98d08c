"""Keeping NumPy's threads out of the networks' way."""

import functools
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import ThreadpoolController


@functools.cache
def _openblas() -> ThreadpoolController:
    return ThreadpoolController().select(internal_api="openblas")


@contextmanager
def few_threads() -> Iterator[None]:
    """An edit's matrices are small. OpenBLAS's spare threads gain nothing on them, and spin on torch's cores after."""
    with _openblas().limit(limits=1):
        yield
