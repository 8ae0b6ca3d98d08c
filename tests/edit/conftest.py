import numpy as np
import pytest

from retake.edit.draft import Draft


@pytest.fixture(scope="session")
def typing():
    """Types `new` over the first `old` that follows `after`, in a document or a draft."""

    def type_over(base, old, new, after=""):
        draft = base if isinstance(base, Draft) else Draft.of(base)
        start = draft.text.index(after + old) + len(after)
        return draft.typing(start, start + len(old), new)

    return type_over


@pytest.fixture(scope="session")
def assert_same_audio():
    def check(first, second):
        np.testing.assert_array_equal(first.read(0, first.length), second.read(0, second.length))

    return check
