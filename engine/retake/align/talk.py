"""How people talk, as against how the dictionary reads: what they swallow, and where they stop."""

from collections.abc import Sequence

from retake.text.phonetics.phones import CONSONANTS, Sounds

LIKELY, USUAL, UNLIKELY = -1, 0, 1  # of a pause
# These lean on the word that follows.
_PROCLITICS = frozenset(
    "a an the my your his her our their its of to in on at for from with by as than if i we they he she you "  # noqa: SIM905
    "can could would will i'm i've i'll it's that's what's we're you're".split()
)
_INTERJECTIONS = frozenset(
    ("mm", "hmm", "uh", "um", "oh", "ah", "huh", "yeah", "yep", "yes", "no", "okay", "kay", "right", "wow")
)


def with_reductions(sounds: Sounds) -> Sounds:
    """Also without a last T or D after a consonant ("jus'"), and with "-in'" for "-ing"."""
    long = [phones for phones in sounds if len(phones) > 2]
    clipped = (phones[:-1] for phones in long if phones[-1] in ("T", "D") and phones[-2] in CONSONANTS)
    fronted = ((*phones[:-1], "N") for phones in long if phones[-2:] == ("IH0", "NG"))
    return tuple(dict.fromkeys([*sounds, *clipped, *fronted]))


def pause_after(texts: Sequence[str], index: int, marked: bool) -> int:
    """How likely a pause is after this word. It is `marked` if punctuation follows."""
    if marked or not _INTERJECTIONS.isdisjoint(texts[index : index + 2]):
        return LIKELY
    return UNLIKELY if texts[index] in _PROCLITICS else USUAL
