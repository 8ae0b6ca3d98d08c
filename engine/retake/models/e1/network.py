"""All the weights of one voice model."""

from torch import nn

from retake.models.e1.cascade import Cascade
from retake.models.e1.direct import TextToFrames
from retake.models.e1.durations import DurationPredictor
from retake.models.preset import Shape


class Network(nn.Module):
    def __init__(self, shape: Shape) -> None:
        super().__init__()
        self.shape = shape
        self.durations = DurationPredictor(shape)
        self.speech = Cascade(shape) if shape.cascade else TextToFrames(shape)
        self.has_teachers = True


def is_teacher(weight_name: str) -> bool:
    return ".teacher." in weight_name
