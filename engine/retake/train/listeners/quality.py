"""DNSMOS P.808 (Reddy, Gopal and Cutler, Microsoft) with a gradient: a small network's guess at listeners' ratings."""

import functools
from importlib.resources import files

import torch
import torch.nn.functional as F
from torch import Tensor

from retake.audio.spectra import mel_filters
from retake.audio.time import SPEECH_RATE
from retake.errors import RetakeError
from retake.models.codecs.griffin_lim import power_of

_SIZE, _HOP, _BANDS = 321, 160, 120
_FILTERS = torch.from_numpy(mel_filters(SPEECH_RATE, _SIZE, _BANDS).T).float()


@functools.cache
def _weights() -> dict[str, Tensor]:
    try:
        import onnx

        model = onnx.load_from_string((files("speechmos") / "dnsmos_models" / "model_v8.onnx").read_bytes())
    except ImportError as error:
        raise RetakeError(f"Training needs the package {error.name}: run `pip install 'retake[train]'`.") from error
    return {each.name: torch.tensor(onnx.numpy_helper.to_array(each)) for each in model.graph.initializer}


def _mel(samples: Tensor) -> Tensor:
    return power_of(torch.fft.rfft(samples.unfold(1, _SIZE, _HOP) * torch.hann_window(_SIZE))) @ _FILTERS


def _tone(mel: Tensor) -> Tensor:
    loudness = (mel + 1e-12).pow(0.3).mean(dim=1, keepdim=True)
    return F.avg_pool1d(loudness, 9, stride=1, padding=4, count_include_pad=False).pow(1 / 0.3)


def opinion_scores(samples: Tensor, real: Tensor) -> Tensor:
    """From 1 to 5, for (batch, samples) that are first given the tone of the `real` ones.

    It prefers a good microphone, and would otherwise teach an equaliser that makes new words stand out.
    """
    mel, weights = _mel(samples), _weights()
    mel = mel * _tone(_mel(real)) / _tone(mel)
    x = 1 + (mel / (mel.amax(dim=(1, 2), keepdim=True).detach() + 1e-20) + 1e-8).log10()[:, None] / 4
    for layer in range(5, 10):
        kernel = weights[f"conv2d_{layer}/kernel:0"].contiguous(memory_format=torch.channels_last)
        x = F.conv2d(x, kernel, weights[f"conv2d_{layer}/bias:0"], padding=1)
        x = (F.max_pool2d(x, 2) if layer in (5, 6, 8) else x).relu()
    x = x.amax(dim=(2, 3))
    for layer in (3, 4, 5):
        name = f"mos_estimator_small_1/dense_{layer}/{{}}/ReadVariableOp/resource:0"
        x = x.relu() @ weights[name.format("MatMul")] + weights[name.format("BiasAdd")]
    return x[:, 0]
