"""A learnt voice as its difference from the model that it was learnt on."""

import hashlib

import safetensors.torch

from retake.models.families import Model
from retake.models.folder import pack_weights
from retake.project.archive import LearntVoice


def fingerprint(network: Model) -> str:
    """Of the generators, which a learnt context encoder has to suit."""
    generators = {name: value for name, value in network.state_dict().items() if ".generator." in name}
    return hashlib.sha256(pack_weights(generators)).hexdigest()


def keep_difference(base: Model, learnt: Model, place: int) -> LearntVoice:
    before = base.state_dict()
    changed = {name: value for name, value in learnt.state_dict().items() if not value.equal(before[name])}
    return LearntVoice(place, fingerprint(base), pack_weights(changed))


def apply_difference(network: Model, voice: LearntVoice) -> None:
    network.load_state_dict(safetensors.torch.load(voice.weights), strict=False)
