"""The maths, on Gaussians and a pair of points, for which every answer is known."""

import pytest
import torch

from retake.models.e1.cascade import kl_from_standard_normal
from retake.models.maths import dmd, flow


@pytest.fixture(autouse=True)
def seeded():
    torch.manual_seed(0)


def gaussian(mean, deviation):
    def denoise(x_t, t):
        gain = (1 - t) * deviation**2 / ((1 - t) ** 2 * deviation**2 + t**2)
        return mean + gain * (x_t - (1 - t) * mean)

    return denoise


def two_points(x_t, t):
    """Exact for data that is -1 or 1."""
    return torch.tanh((1 - t) * x_t / t**2)


@pytest.mark.parametrize("time", [0.05, 0.5, 0.95])
def test_the_score_is_a_gaussian_s(time):
    x, t = torch.randn(50, 1, 1, requires_grad=True), torch.tensor(time)
    density = torch.distributions.Normal((1 - t) * 2.0, ((1 - t) ** 2 * 0.25 + t**2).sqrt())
    (exact,) = torch.autograd.grad(density.log_prob(x).sum(), x)
    torch.testing.assert_close(flow.score(gaussian(2.0, 0.5), x, t), exact, rtol=1e-3, atol=1e-3)


def test_the_loss_is_the_known_minimum_for_the_true_denoiser():
    data, t = 2 + 0.5 * torch.randn(100_000, 1, 1), torch.tensor(0.4)
    best = flow.velocity_error(gaussian(2.0, 0.5), data, t).mean()
    assert best == pytest.approx(0.25 / (0.6**2 * 0.25 + 0.4**2), rel=0.02)
    assert flow.velocity_error(gaussian(1.5, 0.5), data, t).mean() > 1.2 * best


def test_sampling_reaches_a_gaussian():
    samples = flow.sample(gaussian(2.0, 0.5), torch.randn(20_000, 1, 1), 200)
    assert samples.mean() == pytest.approx(2.0, abs=0.02)
    assert samples.std() == pytest.approx(0.5, abs=0.02)


def test_sampling_finds_both_modes_and_one_step_only_their_mean():
    noise = torch.randn(4000, 1, 1)
    samples = flow.sample(two_points, noise, 100)
    assert (samples.abs() - 1).abs().mean() < 0.01
    assert samples.mean() == pytest.approx(0, abs=0.06)
    assert flow.sample(two_points, noise, 1).abs().max() < 1e-5


def test_the_score_gap_is_the_gradient_of_the_kl_divergence():
    mean, deviation = torch.tensor(0.3, requires_grad=True), torch.tensor(1.4, requires_grad=True)
    t = torch.tensor(0.4)

    def perturbed(m, s):
        return torch.distributions.Normal((1 - t) * m, ((1 - t) ** 2 * s**2 + t**2).sqrt())

    exact = torch.autograd.grad(
        torch.distributions.kl_divergence(perturbed(mean, deviation), perturbed(2, 0.5)), [mean, deviation]
    )
    generated = mean + deviation * torch.randn(200_000, 1, 1)
    gap = dmd.score_gap(generated, gaussian(2.0, 0.5), gaussian(mean, deviation), t)
    estimate = torch.autograd.grad((gap * generated).mean(), [mean, deviation])
    torch.testing.assert_close(estimate, exact, rtol=0.03, atol=0)


def test_dmd_with_a_learnt_critic_recovers_the_teacher_s_distribution():
    generator, critic = (torch.tensor([0.0, 1.0], requires_grad=True) for _ in range(2))
    slow, fast = torch.optim.Adam([generator], 0.02, (0.5, 0.95)), torch.optim.Adam([critic], 0.02, (0.5, 0.95))
    for step in range(1600):
        generated = generator[0] + generator[1] * torch.randn(512, 1, 1)
        t = flow.draw_times(generated)
        fast.zero_grad()
        (flow.velocity_error(gaussian(*critic), generated.detach(), t) * t).mean().backward()
        fast.step()
        if step % 4 == 3:
            slow.zero_grad()
            dmd.generator_loss(generated, gaussian(2.0, 0.5), gaussian(*critic), torch.ones_like(t)).backward()
            slow.step()
    assert generator.tolist() == pytest.approx([2.0, 0.5], abs=0.1)


def test_dmd_compares_the_scores_at_the_shifted_times():
    torch.manual_seed(0)
    logits = []

    def denoise(x_t, t):
        logits.append(t.logit().median().item())
        return x_t

    generated = torch.zeros(20_000, 1, 1)
    dmd.generator_loss(generated, denoise, denoise, torch.ones_like(generated), time_shift=1)
    assert logits == pytest.approx([1, 1], abs=0.05)


def test_the_encoder_s_kl_is_the_closed_form():
    mean, log_variance = torch.randn(2, 9)
    normal = torch.distributions.Normal
    exact = torch.distributions.kl_divergence(normal(mean, (log_variance / 2).exp()), normal(0, 1))
    torch.testing.assert_close(kl_from_standard_normal(mean, log_variance), exact)
