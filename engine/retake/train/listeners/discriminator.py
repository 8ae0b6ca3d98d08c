"""Networks that tell a recording from the vocoder's sound, patch by patch.

Distances to the real speech reward its mean, which is smoother than any recording. These losses restore the texture.
"""

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from retake.models.e1.vocoder.mel_decoder import BANDS, Sketch, ripple_of
from retake.models.layers.transformer import Convolution, convolve, zeroed
from retake.train.listeners import wav2vec2

_SLOPE = 0.2
_WIDTH = 128


class MelDiscriminator(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Conv2d(3, 16, (3, 5), stride=(1, 2), padding=(1, 2))
        self.place = nn.Parameter(torch.zeros(BANDS // 2, 16))
        self.second = nn.Conv2d(16, 32, 3, stride=2, padding=1)
        self.third = nn.Conv2d(32, 32, 3, padding=1)
        self.fourth = nn.Conv2d(32, 48, 3, stride=2, padding=1)
        self.fine, self.broad = nn.Linear(32, 1), nn.Linear(48, 1)

    def forward(self, mel: Tensor, sketch: Sketch) -> list[Tensor]:
        """For patches of two sizes: 1 if real and 0 if made. Of `sketch` it sees only the pitch and the speaker."""
        picture = torch.stack([(mel - sketch.usual) / 2, 2 * ripple_of(mel), sketch.harmonics], dim=-1)
        picture = F.leaky_relu(convolve(self.first, picture) + self.place, _SLOPE)
        for layer in (self.second, self.third):
            picture = F.leaky_relu(convolve(layer, picture), _SLOPE)
        return [self.fine(picture), self.broad(F.leaky_relu(convolve(self.fourth, picture), _SLOPE))]

    def loss(self, mel: Tensor, sketch: Sketch, verdict: float) -> Tensor:
        """How far it is from giving `verdict`, by least squares."""
        return torch.stack([(patches - verdict).square().mean() for patches in self(mel, sketch)]).mean()


class FeatureDiscriminator(nn.Module):
    """On wav2vec2's features, as StyleTTS 2's is on WavLM's (Li and others, 2023)."""

    def __init__(self) -> None:
        super().__init__()
        self.first, self.finish = nn.Linear(wav2vec2.WIDTH, _WIDTH), zeroed(nn.Linear(_WIDTH, 1))
        self.layers = nn.ModuleList(Convolution(_WIDTH, _WIDTH, 5) for _ in range(2))

    def loss(self, features: Tensor, verdict: float) -> Tensor:
        """How far it is from giving `verdict` to each frame, by least squares: 1 if real and 0 if made."""
        x = self.first(F.layer_norm(features, features.shape[-1:]))
        for layer in self.layers:
            x = x + layer(F.leaky_relu(x, _SLOPE))
        return (0.5 + self.finish(F.leaky_relu(x, _SLOPE)) - verdict).square().mean()
