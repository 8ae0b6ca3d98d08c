"""The sizes of a Matcha-TTS."""

from dataclasses import dataclass

from retake.models.inpainter import CodecShape


@dataclass(frozen=True, kw_only=True)
class MatchaShape(CodecShape):
    encoder_width: int
    encoder_depth: int
    duration_width: int
    width: int
    heads: int
    head_width: int
    middle_depth: int
    dropout: float = 0.0
    temperature: float = 0.667

    def __post_init__(self) -> None:
        if self.encoder_width % (2 * self.heads):
            raise ValueError("encoder_width must be a multiple of twice the heads")
