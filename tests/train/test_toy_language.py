"""Each family learns a language with a known answer, a tone for each letter, and says sentences that it has not seen.

A model with a broken text path could still learn a few sentences by heart, but not this.
"""

import numpy as np
import pytest
import torch

from retake.models.codecs import world
from retake.models.e1.dit import sample_take
from retake.models.e1.voice import E1Voice
from retake.models.folder import load_model
from retake.models.inpainter import Gap
from retake.models.sampling import Sampling
from retake.models.script import PAUSE, Script, Speech, encode_word
from retake.models.utterances import Utterance, Utterances
from retake.train.data.features import Kind, claim, write_utterance
from retake.train.run import Run, train
from retake.train.validation import word_errors

LETTERS = "BDFGK"
TONES = np.zeros((len(LETTERS), world.WIDTH), np.float32)
TONES[:, 1:21] = np.repeat(np.eye(len(LETTERS)), 4, axis=1)
UNSEEN = [(0, 1, 2, 3), (4, 2, 0, 1), (3, 0, 4, 2), (1, 3, 1, 0), (2, 4, 3, 4), (0, 3, 2, 1)]


def utter(letters, random):
    durations = random.integers(6, 11, len(letters))
    frames = np.repeat(TONES[list(letters)], durations, axis=0)
    frames += 0.03 * random.standard_normal(frames.shape) / world.IMPORTANCE
    phones = np.concatenate([encode_word((LETTERS[letter],)) for letter in letters])
    return Utterance(frames, phones, durations, "".join(LETTERS[letter] for letter in letters))


def hear(frames):
    nearest = np.square(frames[:, None, 1:21] - TONES[:, 1:21]).sum(axis=2).argmin(axis=1)
    held = [now for now, *then in zip(nearest, nearest[1:], nearest[2:], strict=False) if then == [now, now]]
    return [letter for index, letter in enumerate(held) if not index or letter != held[index - 1]]


@pytest.fixture(scope="module")
def features(tmp_path_factory):
    folder, random = tmp_path_factory.mktemp("toy"), np.random.default_rng(0)
    claim(folder, Kind())
    for number in range(200):
        letters = tuple(np.cumsum(random.integers(1, len(LETTERS), 4)) % len(LETTERS))  # none twice in a row
        if letters not in UNSEEN:
            write_utterance(folder / f"voice/{number // 10}/{number}.npz", utter(letters, random))
    return folder


def say(network, letters, steps):
    random = np.random.default_rng(1)
    line = utter(letters, random)
    if hasattr(network, "fill"):
        nothing = Utterance(line.frames[:0], PAUSE[:0], line.durations[:0], "")
        return network.fill(Gap(nothing, line.phones, line.text, nothing), Sampling.seeded(0, steps=steps)).frames
    side = Speech(Script((other := utter(range(5), random)).phones, other.durations), other.frames)
    script = Script(line.phones, line.durations)
    return E1Voice(network, steps).inpaint(side, script, side, side, 0).frames[12:-12]


def error_rate(model, steps=None):
    network = load_model(model)
    return sum(word_errors(letters, hear(say(network, letters, steps))) for letters in UNSEEN) / np.size(UNSEEN)


@pytest.mark.parametrize("family", ["e1", "e1-paper", "matcha", "sesd"])
def test_unseen_sentences_are_said_rightly(family, features, data, tmp_path):
    preset = str(data / "presets" / f"toy-{family}.toml")
    train(Run(features, tmp_path / "begun", preset=preset, steps=1))
    train(Run(features, tmp_path / "model", preset=preset))
    assert error_rate(tmp_path / "begun") > 0.5
    assert error_rate(tmp_path / "model") <= 0.1
    assert error_rate(tmp_path / "model", steps=8) <= 0.1


def test_regression_brings_one_step_nearer_to_its_teacher(features, tiny, tmp_path):
    def distance():
        network, random = load_model(tmp_path / "model"), np.random.default_rng(1)
        torch.manual_seed(0)
        prompt = network.text_example(Utterances.of([utter(line, random) for line in UNSEEN * 8], network.device), 1)
        noise = torch.randn_like(prompt.known)
        tokens = [sample_take(network.tokens, prompt, noise, steps) for steps in (None, 6)]
        return (tokens[0] - tokens[1]).square().mean().item()

    assert "regression" not in train(Run(features, tmp_path / "model", preset=tiny("toy-e1-paper")))
    before = distance()
    asked = ("[recipe]", "[recipe]\nexcerpt_seconds = 0.8\nregression_learning_rate = 2e-3")
    train(Run(features, tmp_path / "model", preset=tiny("toy-e1-paper", asked), stages=["regression"], steps=100))
    assert distance() < 0.8 * before
    assert error_rate(tmp_path / "model") <= 0.1
