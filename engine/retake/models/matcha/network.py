"""Matcha-TTS: its three losses, and sampling with the known frames held fixed."""

import numpy as np
import torch
from torch import Tensor

from retake.models.inpainter import Gap, Inpainter
from retake.models.layers.transformer import squared_distances
from retake.models.matcha.decoder import Decoder
from retake.models.matcha.encoder import TOKENS_PER_PHONE, TextEncoder
from retake.models.matcha.shape import MatchaShape
from retake.models.maths import flow
from retake.models.maths.monotonic import best_path
from retake.models.sampling import Sampling
from retake.models.utterances import Utterances

_LEAST_NOISE = 1e-4  # the paper's σ_min
_STEPS = 10


class Matcha(Inpainter):
    def __init__(self, shape: MatchaShape) -> None:
        super().__init__(shape)
        self.encoder = TextEncoder(shape, self.codec.channels)
        self.decoder = Decoder(shape, self.codec.channels)

    def losses(self, batch: Utterances) -> dict[str, Tensor]:
        frames, valid = self.normaliser.remove(batch.frames), batch.frames_valid
        means, log_durations, tokens_valid = self.encoder(batch.phones, batch.phones_valid)
        path = best_path(-squared_distances(means, frames), tokens_valid, valid)
        mean = path.transpose(1, 2) @ means
        found = path.sum(dim=2, keepdim=True).clamp(min=1).log()
        # Optimal-transport conditional flow matching: the paper's equation 4, with time reversed.
        t, noise = torch.rand(len(frames), 1, 1, device=frames.device), torch.randn_like(frames)
        data = frames + _LEAST_NOISE * noise
        error = self.decoder(flow.perturb(data, noise, t), t, mean, valid) - (noise - data)
        return {
            "prior": flow.masked_mean(0.5 * (frames - mean).square(), valid),
            "durations": flow.masked_mean((log_durations - found).square(), tokens_valid),
            "flow": flow.masked_mean(error.square(), valid),
        }

    def _read(self, gap: Gap) -> tuple[Tensor, Tensor]:
        """The mean frames, and (phones, TOKENS_PER_PHONE) durations."""
        phones = self.tensor(gap.whole_phones)
        means, log_durations, _ = self.encoder(phones, torch.ones_like(phones[..., :1], dtype=torch.float32))
        # The paper rounds up, which adds half a frame on average.
        return means, log_durations.exp().view(-1, TOKENS_PER_PHONE) + 0.5

    def measure(self, gap: Gap, sampling: Sampling) -> Tensor:
        return self._read(gap)[1].sum(dim=1)[len(gap.before.phones) :][: len(gap.phones)]

    def inpaint(self, gap: Gap, known: Tensor, hole: Tensor, sampling: Sampling) -> Tensor:
        means, predicted = self._read(gap)
        totals = predicted.sum(dim=1)
        new = totals[len(gap.before.phones) :][: len(gap.phones)]
        length = known.shape[1] - len(gap.before.frames) - len(gap.after.frames)
        before, after = (self.tensor(side.durations.astype(np.float32))[0] for side in (gap.before, gap.after))
        durations = predicted * (torch.cat([before, new * length / new.sum(), after]) / totals)[:, None]
        centres = torch.arange(known.shape[1], device=known.device) + 0.5
        owners = (centres[:, None] > durations.flatten().cumsum(dim=0)[:-1]).sum(dim=1)
        mean, valid = means[:, owners], torch.ones_like(hole)

        def denoise(x_t: Tensor, t: Tensor) -> Tensor:
            """Told the known frames outright, the sampler keeps them on their straight path from the noise."""
            return torch.where(hole > 0, x_t - t * self.decoder(x_t, t, mean, valid), known)

        return flow.sample(denoise, sampling.noise(known), sampling.steps or _STEPS)
