"""The sizes of an SESD."""

from dataclasses import dataclass

from retake.models.inpainter import CodecShape


@dataclass(frozen=True, kw_only=True)
class SesdShape(CodecShape):
    text_weights: str = ""  # a hub name or a folder of ByT5; with none, a small byte encoder is trained
    text_width: int
    width: int
    heads: int
    levels: int
    level_depth: int
    depth: int
    sampling_steps: int
    guidance: float  # with text alone
    prompted_guidance: float
    dropout: float = 0.0

    def __post_init__(self) -> None:
        if self.width % self.heads or self.text_width % (2 * self.heads):
            raise ValueError("width must be a multiple of the heads, and text_width of twice the heads")
