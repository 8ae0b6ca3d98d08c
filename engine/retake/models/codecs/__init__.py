"""The kinds of frame that a model can be trained on."""

from retake.models.codecs.codec import Codec
from retake.models.codecs.encodec import EncodecLatents
from retake.models.codecs.mel import Mel
from retake.models.codecs.world import World

CODECS: dict[str, type[Codec]] = {"world": World, "mel": Mel, "encodec": EncodecLatents}
