import numpy as np
import pytest
import torch

import retake
from retake.models.e1_paper.dits import Prompt, fractional_positions
from retake.models.e1_paper.network import draw_middle
from retake.models.families import family_named
from retake.models.matcha.decoder import SnakeBeta
from retake.models.maths import flow
from retake.models.sampling import Sampling
from retake.models.sesd.text import byte_ids
from retake.models.sesd.uat import UAudioTransformer
from retake.models.utterances import Utterances
from retake.train.preset import load_preset

PAPERS = ["e1-paper", "matcha", "sesd"]
CPU = torch.device("cpu")


def millions(module):
    return sum(weight.numel() for weight in module.parameters()) / 1e6


def test_the_paper_presets_have_the_papers_sizes():
    with torch.device("meta"):
        assert millions(family_named("matcha").build(load_preset("matcha").shape)) == pytest.approx(18.2, rel=0.1)
        assert millions(UAudioTransformer(load_preset("sesd").shape, 128)) == pytest.approx(137, rel=0.1)
        dit = family_named("e1-paper").build(load_preset("paper").shape).tokens.teacher.transformer
    assert (len(dit.blocks), dit.blocks[0].heads, dit.blocks[0].qkv.in_features) == (12, 16, 1024)


def test_speech_tokens_run_along_the_diagonal_of_the_text():
    text, speech = torch.tensor([[1.0, 1, 0]])[..., None], torch.ones(1, 4, 1)
    assert fractional_positions(text, speech).tolist() == [[0, 1, 2, 0, 0.5, 1, 1.5]]


def test_a_tenth_of_the_masks_hide_everything_and_the_rest_are_uniform():
    torch.manual_seed(0)
    sizes = draw_middle(torch.ones(5000, 100, 1)).sum(dim=(1, 2))
    assert (sizes == 100).float().mean() == pytest.approx(0.11, abs=0.02)
    assert (sizes.min(), sizes[sizes < 100].mean()) == pytest.approx((1, 50), abs=1.5)


def test_snake_beta():
    snake = SnakeBeta(1)
    snake.load_state_dict({"log_alpha": torch.tensor([2.0]).log(), "log_beta": torch.tensor([4.0]).log()})
    assert snake(torch.tensor([torch.pi / 4])).item() == pytest.approx(torch.pi / 4 + 0.25)


def test_the_gaussian_velocity_carries_noise_to_its_gaussian():
    noise = torch.linspace(-2, 2, 5).view(1, 5, 1)
    made = flow.sample(lambda x_t, t: x_t - t * flow.gaussian_velocity(x_t, t, 3.0), noise, 400)
    torch.testing.assert_close(made, noise + 3, atol=0.02, rtol=0)


def outputs(network, batch):
    """Of every part that sees a padded batch."""
    frames, valid, t = batch.frames, batch.frames_valid, torch.full((len(batch.texts), 1, 1), 0.4)
    if hasattr(network, "denoiser"):
        return [network.denoiser(frames, t, valid, valid, network.reader(*byte_ids(batch.texts, CPU)))]
    if not hasattr(network, "tokens"):
        return [network.encoder(batch.phones, batch.phones_valid)[0], network.decoder(frames, t, frames / 2, valid)]
    few = valid[:, ::4]
    tokens = network.encoder(frames, few)[0]
    return [
        network.tokens.teacher(tokens, t, Prompt(tokens, few, few, batch.phones, batch.phones_valid)),
        network.decoder.teacher(frames, t, Prompt(frames, valid, valid, tokens, few)),
    ]


@pytest.mark.parametrize("family", PAPERS)
def test_padding_changes_nothing(family, build, utter):
    network, short, long = build(family), utter("see you"), utter("see you all on monday")
    alone, padded = (outputs(network, Utterances.of(batch, CPU)) for batch in ([short], [short, long]))
    for one, other in zip(alone, padded, strict=True):
        torch.testing.assert_close(one[0], other[0, : one.shape[1]], atol=1e-4, rtol=1e-4)


@pytest.mark.parametrize("family", PAPERS)
def test_a_fill_keeps_the_context_and_depends_on_both_sides_the_words_and_the_seed(family, build, gap):
    network = build(family)

    def fill(gap, seed=1):
        return network.fill(gap, Sampling.seeded(seed)).frames

    made, before, after = fill(gap), gap.before.frames, gap.after.frames
    new = slice(len(before), -len(after))
    np.testing.assert_array_equal(made[: len(before) - 4], before[:-4])
    np.testing.assert_array_equal(made[4 - len(after) :], after[4:])
    same, other = fill(gap, 1), fill(gap, 2)
    np.testing.assert_allclose(same, made, atol=1e-3)
    assert np.abs(other - made)[new].mean() > 0.1
    for side in ("before", "after"):
        heard = getattr(gap, side)
        changed = gap._replace(**{side: type(heard)(**vars(heard) | {"frames": -heard.frames})})
        assert np.abs(fill(changed) - made)[new].max() > 1e-3
    retyped = fill(gap._replace(phones=gap.phones[::-1].copy(), text="yadnom"))
    assert retyped.shape != made.shape or np.abs(retyped - made).max() > 1e-4


@pytest.mark.parametrize("family", PAPERS)
def test_a_version_1_folder_of_each_family_still_edits(family, data, short):
    editor = retake.Editor(data / "formats" / f"model-1-{family}")
    assert [edit["new"] for edit in editor.retype(short, short.text.replace("young", "old")).report()["edits"]] == [
        "old"
    ]
