"""From the passages that a file holds to a transcript."""

import re
from collections import Counter
from collections.abc import Iterable

from retake.text.asides.lines import NAME, ROLE


def with_speakers(lines: Iterable[tuple[object, str]]) -> str:
    """Join lines that each name their speaker, or None, with a label wherever the speaker changes."""
    labelled, current = [], None
    for speaker, line in lines:
        changes = speaker is not None and speaker != current
        labelled.append((re.sub(r"[\[\]\s]+", " ", str(speaker)).strip() if changes else "", line))
        current = speaker if changes else current
    turns = Counter(name for name, _ in labelled)
    return "\n".join(f"{_label(name, turns[name])} {line}" if name else line for name, line in labelled)


def _label(name: str, turns: int) -> str:
    """Brackets keep a name from being taken for speech."""
    return f"{name}:" if re.fullmatch(ROLE, name) or (turns > 1 and re.fullmatch(NAME, name)) else f"[{name}]:"
