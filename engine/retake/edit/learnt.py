"""A voice learnt from one recording."""

import hashlib
from dataclasses import dataclass

import safetensors.torch

from retake.models.e1.network import Network
from retake.models.folder import pack_weights


@dataclass(frozen=True)
class LearntVoice:
    place: int  # a sample of the source at which this speaker is speaking
    base: str  # the fingerprint of the model that it was learnt on
    weights: bytes  # those that differ from that model's, as safetensors


def fingerprint(network: Network) -> str:
    """Of the generators, which a learnt reader has to suit."""
    generators = {name: value for name, value in network.state_dict().items() if ".generator." in name}
    return hashlib.sha256(pack_weights(generators)).hexdigest()


def keep_difference(base: Network, learnt: Network, place: int) -> LearntVoice:
    before = base.state_dict()
    changed = {name: value for name, value in learnt.state_dict().items() if not value.equal(before[name])}
    return LearntVoice(place, fingerprint(base), pack_weights(changed))


def apply_difference(network: Network, voice: LearntVoice) -> None:
    network.load_state_dict(safetensors.torch.load(voice.weights), strict=False)
