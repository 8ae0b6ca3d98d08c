"""The kinds of model, by the name that presets and model folders give them."""

from collections.abc import Callable
from typing import Any, NamedTuple

from retake.models.e1.network import Network
from retake.models.e1.shape import Shape
from retake.models.e1_paper.network import PaperE1, PaperShape
from retake.models.inpainter import Inpainter
from retake.models.matcha.network import Matcha
from retake.models.matcha.shape import MatchaShape
from retake.models.sesd.network import Sesd
from retake.models.sesd.shape import SesdShape

Model = Network | Inpainter


class Family(NamedTuple):
    shape: type
    build: Callable[[Any], Model]
    aligner: str  # that its features get unless another is asked for


FAMILIES = {
    "e1": Family(Shape, Network, "sphinx"),
    "e1-paper": Family(PaperShape, PaperE1, "learned"),
    "matcha": Family(MatchaShape, Matcha, "none"),
    "sesd": Family(SesdShape, Sesd, "none"),
}


def family_of(network: Model) -> str:
    return next(name for name, family in FAMILIES.items() if isinstance(network.shape, family.shape))
