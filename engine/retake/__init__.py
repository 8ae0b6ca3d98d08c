"""Edit speech by retyping its transcript.

document = retake.open_document("episode.wav", "See you on Monday.")
retake.Editor().retype(document, "See you on Tuesday.").export("fixed.wav")
"""

import importlib
from typing import TYPE_CHECKING, Any

from retake.errors import RetakeError

if TYPE_CHECKING:
    from retake.document.document import Document
    from retake.document.opening.aligning import open_document
    from retake.editor import Editor

__all__ = ["Document", "Editor", "RetakeError", "open_document"]

# Imported on first use, so that the window and `retake align` need not wait for torch.
_HOMES = {
    "Document": "retake.document.document",
    "Editor": "retake.editor",
    "open_document": "retake.document.opening.aligning",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'retake' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)
