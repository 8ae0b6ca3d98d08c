"""SESD's maths, on cases with known answers."""

import pytest
import torch
from scipy import stats

from retake.models.maths import diffusion
from retake.models.sesd.durations import draw_from_nucleus
from retake.models.sesd.network import draw_hole

MEAN, SPREAD = 1.5, 0.5


def exact_v(z, level):
    alpha, sigma = diffusion.signal_and_noise(level)
    data = MEAN + alpha * SPREAD**2 / ((alpha * SPREAD) ** 2 + sigma**2) * (z - alpha * MEAN)
    return (alpha * z - data) / sigma


@pytest.mark.parametrize("ddpm", [False, True])
def test_both_samplers_give_the_gaussian_that_they_denoise(ddpm):
    torch.manual_seed(0)
    noise = torch.randn(1, 20_000, 1, dtype=torch.float64)
    made = diffusion.sample(exact_v, noise, 250, (lambda: torch.randn_like(noise)) if ddpm else None)
    assert (made.mean(), made.std()) == pytest.approx((MEAN, SPREAD), abs=0.015)
    follows_its_noise = torch.corrcoef(torch.stack([noise.flatten(), made.flatten()]))[0, 1] > 0.5
    assert follows_its_noise != ddpm


def test_the_weighting_is_a_cauchy_below_minus_one_and_a_normal_above():
    cauchy, normal = stats.cauchy(-1, 4.8).pdf, stats.norm(-1, 2.4).pdf
    wanted = [cauchy(-9) / cauchy(-1), 1, normal(3) / normal(-1)]
    assert diffusion.weighting(torch.tensor([-9.0, -1, 3])).tolist() == pytest.approx(wanted, rel=1e-5)


def test_the_schedule_adapts_to_less_variance_about_the_same_loss():
    torch.manual_seed(0)
    schedule = diffusion.AdaptiveSchedule()

    def estimates():
        levels, bins, factors = schedule.draw(200_000)
        errors = 0.1 + levels.flatten().sigmoid()
        schedule.learn(schedule.tally(bins, errors))
        return factors * errors

    first, _, later = estimates(), estimates(), estimates()
    grid = torch.linspace(-15, 15, 10_000)
    exact = (diffusion.weighting(grid) * (0.1 + grid.sigmoid())).sum() / diffusion.weighting(grid).sum()
    assert [first.mean().item(), later.mean().item()] == pytest.approx([exact.item()] * 2, rel=0.02)
    assert later.std() < 0.4 * first.std()


def test_a_time_shift_moves_the_likeliest_level_towards_noise():
    torch.manual_seed(0)
    for shift, likeliest in ((0, -1), (1.5, -4)):
        levels = diffusion.AdaptiveSchedule(shift).draw(100_000)[0]
        assert levels.flatten().round().mode().values == pytest.approx(likeliest, abs=1)


def test_half_the_examples_have_a_prompt_and_a_quarter_have_one_at_each_end():
    torch.manual_seed(0)
    valid = torch.ones(4000, 500, 1)
    valid[:, 400:] = 0
    hole = draw_hole(valid)[..., 0]
    assert hole.sum(dim=1).min() > 0
    assert not hole[:, 400:].any()
    assert [1 - hole[:, end].mean() for end in (0, 399)] == pytest.approx([0.5, 0.25], abs=0.03)


def test_the_nucleus_leaves_out_the_unlikeliest_twentieth():
    logits, source = torch.tensor([0.03, 0.6, 0.01, 0.36]).log(), torch.Generator().manual_seed(0)
    assert {draw_from_nucleus(logits, source) for _ in range(300)} == {1, 3}
