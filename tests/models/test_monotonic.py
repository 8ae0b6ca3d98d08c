import math

import pytest
import torch

from retake.models.maths.monotonic import ctc_loss


def valid(*lengths):
    return (torch.arange(max(lengths)) < torch.tensor(lengths)[:, None]).float()[..., None]


@pytest.mark.parametrize(("blank", "label"), [(0, 1), (1, 0)])
def test_ctc_sums_every_path_and_ignores_padding(blank, label):
    # Three of the four paths over two frames say the label once, and one of the eight over three says it twice.
    loss = ctc_loss(torch.zeros(2, 3, 2), torch.full((2, 2), label), valid(2, 3), valid(1, 2), blank)
    assert loss.item() == pytest.approx((math.log(4 / 3) + math.log(8) / 2) / 2)


def test_labels_that_cannot_fit_cost_nothing():
    assert ctc_loss(torch.zeros(1, 1, 3), torch.tensor([[1, 2]]), valid(1), valid(2), 0) == 0
