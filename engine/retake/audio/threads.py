"""Keeping NumPy's threads out of the networks' way."""

import functools
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import ThreadpoolController


@functools.cache
def _openblas(_with_scipy: bool) -> ThreadpoolController:
    """SciPy brings a second copy, which can be found only once it is loaded."""
    return ThreadpoolController().select(internal_api="openblas")


@contextmanager
def few_threads() -> Iterator[None]:
    """The matrices of an edit or a page are small. OpenBLAS's spare threads would only spin on torch's cores."""
    with _openblas("scipy.linalg" in sys.modules).limit(limits=1):
        yield
