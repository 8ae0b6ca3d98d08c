"""SESD's own byte encoder learns spelling from the dictionary."""

import json

import pytest
import torch

from retake.errors import RetakeError
from retake.models.sesd.shape import SesdShape
from retake.models.sesd.text import OwnTextEncoder
from retake.text.phonetics.lexicon import listed_pronunciations
from retake.train.plans.pronunciation import PronunciationHead, mix_with_dictionary
from retake.train.preset import load_preset
from retake.train.run import Run, train

TAUGHT = ("[recipe]", "[recipe]\npronunciation_weight = 0.1")


def test_half_the_words_are_kept_and_none_that_the_dictionary_lacks():
    torch.manual_seed(0)
    words = mix_with_dictionary(" ".join(["the", "zzyqx"] * 1000))
    assert len(words) == 2000
    assert all(map(listed_pronunciations, words))
    assert words.count("the") == pytest.approx(500, abs=50)
    assert len(set(words)) > 1400
    assert len(mix_with_dictionary("")) == 1  # CTC needs a label


def test_the_encoder_learns_to_tell_how_new_words_sound(tiny):
    torch.manual_seed(0)
    encoder = OwnTextEncoder(SesdShape(**vars(load_preset(tiny("sesd")).shape) | {"text_width": 32}))
    head = PronunciationHead(32)
    optimiser = torch.optim.Adam([*encoder.parameters(), *head.parameters()], 0.01)
    unseen = [["blimp", "stand", "forget"], ["shipping", "cat"]]
    before = head.loss(encoder, unseen).item()
    for _ in range(200):
        optimiser.zero_grad()
        head.loss(encoder, [mix_with_dictionary("? ? ?") for _ in range(8)]).backward()
        optimiser.step()
    assert head.loss(encoder, unseen).item() < 1.2 < before  # knowing only how common each phone is leaves about 3


def test_a_recipe_asks_for_it(corpus, tiny, tmp_path):
    for name, changes in (("plain", []), ("taught", [TAUGHT])):
        train(Run(corpus, tmp_path / name, preset=tiny("sesd", *changes), steps=2))
        logged = json.loads((tmp_path / name / "checkpoints/diffusion.jsonl").read_text())
        assert ("pronunciation" in logged) == bool(changes)


def test_it_is_refused_beside_byt5(tiny):
    with pytest.raises(RetakeError, match="pronunciation_weight"):
        load_preset(tiny("sesd", TAUGHT, ("[shape]", '[shape]\ntext_weights = "byt5"')))
