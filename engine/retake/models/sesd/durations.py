"""How long an utterance lasts, drawn from its text by nucleus sampling."""

from collections.abc import Sequence

import torch
import torch.nn.functional as F
from torch import Tensor, nn

from retake.models.layers.transformer import zeroed
from retake.models.sesd.shape import SesdShape
from retake.models.sesd.text import FIRST_BYTE, OwnTextEncoder, byte_ids, load_byt5

_NUCLEUS = 0.95
_LOG_PACES = (-4.0, -1.0, 150)  # of seconds a byte: the first class, the last, and their count
_DIGITS = "0123456789"


def draw_from_nucleus(logits: Tensor, source: torch.Generator) -> int:
    """One of the likeliest classes that together hold 95% of the probability."""
    chances, classes = logits.float().cpu().softmax(dim=0).sort(descending=True)
    inside = chances.cumsum(dim=0) - chances < _NUCLEUS
    return int(classes[torch.multinomial(chances * inside, 1, generator=source)])


class ByT5Durations(nn.Module):
    """The paper's: ByT5, fine-tuned to write the seconds. They are always written like "04.51"."""

    def __init__(self, shape: SesdShape) -> None:
        super().__init__()
        self.writer = load_byt5("T5ForConditionalGeneration", shape.text_weights)

    def loss(self, ids: Tensor, valid: Tensor, seconds: Sequence[float]) -> Tensor:
        written = byte_ids([f"{value:05.2f}" for value in seconds], ids.device)[0]
        with torch.autocast("cuda", enabled=False):  # T5's activations overflow float16
            return self.writer(ids, valid[..., 0].long(), labels=written).loss

    def draw(self, ids: Tensor, source: torch.Generator) -> float:
        digits, written = byte_ids([_DIGITS], ids.device)[0][0, :-1], ""
        with torch.autocast("cuda", enabled=False):
            read = self.writer.get_encoder()(ids)
            for place in "dd.dd":
                so_far = torch.tensor([[0, *(FIRST_BYTE + byte for byte in written.encode())]], device=ids.device)
                logits = self.writer(encoder_outputs=read, decoder_input_ids=so_far).logits[0, -1]
                written += _DIGITS[draw_from_nucleus(logits[digits], source)] if place == "d" else place
        return float(written)


class OwnDurations(nn.Module):
    """Chooses among paces 2% apart."""

    def __init__(self, shape: SesdShape) -> None:
        super().__init__()
        self.reader = OwnTextEncoder(shape)
        self.leave = zeroed(nn.Linear(shape.text_width, _LOG_PACES[2]))

    def _logits(self, ids: Tensor, valid: Tensor) -> Tensor:
        return self.leave((self.reader(ids, valid).features * valid).sum(dim=1) / valid.sum(dim=1))

    def loss(self, ids: Tensor, valid: Tensor, seconds: Sequence[float]) -> Tensor:
        paces = (torch.tensor(seconds, device=ids.device)[:, None] / valid.sum(dim=1)).log()
        classes = (paces - torch.linspace(*_LOG_PACES, device=ids.device)).abs().argmin(dim=1)
        return F.cross_entropy(self._logits(ids, valid), classes)

    def draw(self, ids: Tensor, source: torch.Generator) -> float:
        chosen = draw_from_nucleus(self._logits(ids, torch.ones_like(ids[..., None], dtype=torch.float32))[0], source)
        return float(torch.linspace(*_LOG_PACES)[chosen].exp()) * ids.shape[1]
