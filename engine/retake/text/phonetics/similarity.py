"""How alike two phones are, from 0 to 1, by manner, place and voicing."""

import numpy as np

from retake.text.phonetics.phones import PHONES

_MANNERS = (
    "SIL", "P B T D K G", "CH JH SH ZH S Z", "F V TH DH HH", "M N NG", "L R W Y",
    "AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW",
)  # fmt: skip
_PLACES = (
    "SIL HH", "P B M F V", "T D N S Z TH DH", "CH JH SH ZH", "K G NG", "R ER",
    "Y IY IH EY", "EH AE AH", "AA AO AW AY", "W L UW UH OW OY",
)  # fmt: skip
_UNVOICED = "SIL P T K CH SH S F TH HH"


def _same_group(groups: tuple[str, ...]) -> np.ndarray:
    group = np.array([next((i for i, g in enumerate(groups) if p in g.split()), -1) for p in PHONES])
    return group[:, None] == group


LIKENESS = (
    0.35 * np.eye(len(PHONES))
    + 0.2 * _same_group(_MANNERS)
    + 0.3 * _same_group(_PLACES)
    + 0.15 * _same_group((_UNVOICED,))
).astype(np.float32)
