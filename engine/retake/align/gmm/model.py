"""The US English acoustic model that comes with pocketsphinx, read into arrays."""

import functools
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pocketsphinx import get_model_path

STATES = 3  # in each phone
_INSIDE, _FIRST, _LAST, _ONLY = range(4)  # a phone's place in its word
_PHONE_RECORD = np.dtype([("sequence", "<i4"), ("transitions", "<i4"), ("place", "u1"), ("phones", "u1", 3)])
_WEIGHT_STEP = 1024 * np.log(1.0001)  # nats in one step of a quantised mixture weight
_LEAST_VARIANCE = 1e-4


@dataclass(frozen=True, eq=False)
class AcousticModel:
    """A senone is one state of a phone in a context: a mixture of that phone's Gaussians in each of three streams."""

    phones: dict[str, int]
    senones: np.ndarray  # (place, phone, left, right, STATES)
    plain_senones: np.ndarray  # (phone, STATES), for any context
    phone_of: np.ndarray  # (senone,)
    gaussians: np.ndarray  # (phone, stream, Gaussian, term): the log density is this times [x², x, 1]
    weights: np.ndarray  # (senone, stream, Gaussian)
    spread: np.ndarray  # (stream, cepstrum): the standard deviation of the speech that it was trained on

    def senones_of(self, phone: str, left: str, right: str, first: bool, last: bool) -> list[int]:
        place = (_ONLY if last else _FIRST) if first else (_LAST if last else _INSIDE)
        return self.senones[place, self.phones[phone], self.phones[left], self.phones[right]].tolist()


def _floats(path: Path, sizes: int) -> tuple[list[int], np.ndarray]:
    """A Sphinx-3 file: a text header, a byte-order mark, some sizes, a count, and that many floats."""
    body = path.read_bytes().partition(b"endhdr\n")[2]
    _, *shape, count = np.frombuffer(body, "<i4", sizes + 2).tolist()
    return shape, np.frombuffer(body, "<f4", count, 4 * (sizes + 2))


def _gaussians(folder: Path) -> tuple[np.ndarray, np.ndarray]:
    (phones, streams, count, width, *_), means = _floats(folder / "means", 6)
    variances = np.maximum(_floats(folder / "variances", 6)[1], _LEAST_VARIANCE)
    means, variances = (values.reshape(phones, streams, count, width).astype(float) for values in (means, variances))
    constant = -0.5 * (means**2 / variances + np.log(2 * np.pi * variances)).sum(axis=-1, keepdims=True)
    terms = np.concatenate([-0.5 / variances, means / variances, constant], axis=-1)
    spread = np.sqrt(variances.mean(axis=(0, 2)) + means.var(axis=(0, 2)))
    return terms.astype(np.float32), spread.astype(np.float32)


def _weights(folder: Path, shape: tuple[int, ...]) -> np.ndarray:
    """They end the file, as (stream, Gaussian, senone)."""
    steps = np.frombuffer((folder / "sendump").read_bytes()[-np.prod(shape) :], "u1").reshape(shape)
    return np.exp(-_WEIGHT_STEP * np.arange(256)).astype(np.float32)[np.ascontiguousarray(steps.transpose(2, 0, 1))]


def _definition(folder: Path) -> tuple[list[str], np.ndarray, np.ndarray]:
    """The phones' names, a record for each phone and then each phone in context, and each record's senones."""
    data = (folder / "mdef").read_bytes()
    at = 12 + int.from_bytes(data[8:12], "little")  # past the file's description of its own format
    phones, records, _, _, _, _, sequences, _, tree_nodes, _ = np.frombuffer(data, "<i4", 10, at).tolist()
    names = data[at + 40 :].split(b"\0", phones)[:phones]
    at += 40 + (sum(len(name) + 1 for name in names) + 3) // 4 * 4 + 8 * tree_nodes
    table = np.frombuffer(data, _PHONE_RECORD, records, at)
    senones = np.frombuffer(data, "<i2", sequences * STATES, at + table.nbytes + 4).reshape(-1, STATES)
    return [name.decode() for name in names], table, senones[table["sequence"]]


@functools.cache
def acoustic_model() -> AcousticModel:
    folder = Path(get_model_path("en-us/en-us"))
    names, table, senones = _definition(folder)
    count = len(names)
    phone, left, right = table["phones"][count:].T
    # A context that was never trained falls back on the same one elsewhere in a word, and then on the plain phone.
    in_context = np.tile(senones[:count, None, None], (4, 1, count, count, 1))
    in_context[:, phone, left, right] = senones[count:]
    in_context[table["place"][count:], phone, left, right] = senones[count:]
    phone_of = np.zeros(senones.max() + 1, int)
    phone_of[senones] = np.r_[:count, phone][:, None]
    gaussians, spread = _gaussians(folder)
    weights = _weights(folder, (*gaussians.shape[1:3], len(phone_of)))
    phones = {name: number for number, name in enumerate(names)}
    return AcousticModel(phones, in_context, senones[:count], phone_of, gaussians, weights, spread)
