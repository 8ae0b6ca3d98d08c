"""Praat TextGrids, long or short."""

import re
from typing import NamedTuple

from retake.text.formats.passages import with_speakers

_SILENCES = ("sil", "sp", "<eps>", "<sil>", "<p:>")
_UNKNOWN = ("<unk>", "spn")
_WORD_TIER = re.compile(r"(?:(.*) - )?(?:words?|ort(?:-\w+)?)", re.IGNORECASE)
_PHONE_TIER = re.compile(r"(?:.* - )?(?:phone(?:me)?s?|segments?|mau|kan(?:-\w+)?|syllables?)", re.IGNORECASE)
_LINE_PAUSE_SECONDS = 0.7


class Interval(NamedTuple):
    start: float
    end: float
    label: str


def is_textgrid(text: str) -> bool:
    return text.lstrip().startswith('File type = "ooTextFile')


def interval_tiers(text: str) -> dict[str, list[Interval]]:
    """Without their silences. Raises ValueError if `text` is not a whole TextGrid."""
    from praatio.utilities.errors import PraatioException
    from praatio.utilities.textgrid_io import parseTextgridStr

    try:
        tiers = parseTextgridStr(text.strip() + "\n", includeEmptyIntervals=True)["tiers"]
        found = {
            tier["name"]: [Interval(float(start), float(end), label.strip()) for start, end, label in tier["entries"]]
            for tier in tiers
            if tier["class"] == "IntervalTier"
        }
    except (PraatioException, LookupError, AttributeError) as error:
        raise ValueError("it is not a whole TextGrid") from error
    return {name: [i for i in tier if i.label and i.label not in _SILENCES] for name, tier in found.items()}


def textgrid_text(text: str) -> str:
    """The word tiers, or else the tiers of utterances, merged in time. With several, each is a speaker."""
    tiers = {name: tier for name, tier in interval_tiers(text).items() if tier and not _PHONE_TIER.fullmatch(name)}
    tiers = {found[1] or name: tiers[name] for name in tiers if (found := _WORD_TIER.fullmatch(name))} or tiers
    lines: list[tuple[str, list[str]]] = []
    ended = 0.0
    for (start, end, label), speaker in sorted((interval, name) for name in tiers for interval in tiers[name]):
        if not lines or lines[-1][0] != speaker or start - ended > _LINE_PAUSE_SECONDS:
            lines.append((speaker, []))
        lines[-1][1].append("[unknown]" if label in _UNKNOWN else label)
        ended = end
    return with_speakers((speaker if len(tiers) > 1 else None, " ".join(labels)) for speaker, labels in lines)
