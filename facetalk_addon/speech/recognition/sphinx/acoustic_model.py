"""PocketSphinx's English acoustic model: how well a frame of sound fits each part of each phone.

A phone has three states. Each state, in each context, is a "senone": a mixture over its phone's own
128 Gaussians, in each of three streams (the cepstra, their slopes and their curvatures).
"""

import importlib.util
from functools import cache
from pathlib import Path

import numpy as np

from ....arrays import Floats, Ints
from ....errors import FaceTalkError

STATES = STREAMS = 3
SILENCE = "SIL"
INSIDE, FIRST, LAST, ALONE = range(4)  # A phone's place in its word.
LEAST_VARIANCE = 1e-4
NATS_PER_STEP = 1024 * np.log(1.0001)  # Mixture weights are stored as bytes on this scale.
NEGLIGIBLE = -60  # Nats below the best Gaussian. Smaller numbers would be slow denormal floats.


def model_folder() -> Path:
    spec = importlib.util.find_spec("pocketsphinx")
    if spec is None or spec.origin is None:
        raise FaceTalkError("Recordings need the pocketsphinx package. Install FaceTalk again.")
    return Path(spec.origin).parent / "model" / "en-us"


class AcousticModel:
    def __init__(self, files: Path) -> None:
        self._read_phones((files / "mdef").read_bytes())
        shape = len(self.phones), STREAMS, 128, 13
        means, variances = (_read_floats(files / name, shape) for name in ("means", "variances"))
        self.spread = np.sqrt(means[:, 0].var(axis=(0, 1)) + variances[:, 0].mean(axis=(0, 1)))
        precision = 1 / np.maximum(variances, LEAST_VARIANCE)
        constant = (np.log(precision / (2 * np.pi)) - means**2 * precision).sum(-1, keepdims=True)
        # A Gaussian's logarithm is linear in (x², x, 1), so one matrix product scores them all.
        terms = np.concatenate([-precision / 2, means * precision, constant / 2], -1)
        self._gaussians = np.ascontiguousarray(terms, np.float32)
        count = len(self.owner)
        steps = np.frombuffer((files / "sendump").read_bytes()[-STREAMS * 128 * count :], np.uint8)
        table = np.exp(-NATS_PER_STEP * np.arange(256)).astype(np.float32)
        self._weights = table[steps.reshape(STREAMS, 128, count).transpose(0, 2, 1).copy()]
        moves = _read_floats(files / "transition_matrices", (len(self.phones), STATES, STATES + 1))
        stay = np.diagonal(moves, axis1=1, axis2=2) / moves.sum(-1)
        self.staying, self.leaving = np.log(stay), np.log(1 - stay)

    def _read_phones(self, data: bytes) -> None:
        """Read the binary model definition: the phones, and their senones in each context."""
        start = 12 + int.from_bytes(data[8:12], "little")
        plain, count, _, _, senones, _, runs, _, branches, _ = np.frombuffer(data, "<i4", 10, start)
        names = data[start + 40 : start + 1000].split(b"\0")[:plain]
        self.phones = {name.decode(): number for number, name in enumerate(names)}
        start += 40 + -(-sum(len(name) + 1 for name in names) // 4) * 4 + 8 * branches
        row_type = np.dtype([("run", "<i4"), ("phone", "<i4"), ("at", "u1", 4)])
        rows = np.frombuffer(data, row_type, count, start)
        start += rows.nbytes + 4
        self._runs = np.frombuffer(data, "<u2", runs * STATES, start).reshape(-1, STATES)
        self.owner = np.zeros(senones, int)
        self.owner[self._runs[rows["run"]]] = rows["phone"][:, None]
        self.plain = self._runs[rows["run"][:plain]].astype(int)  # Each phone, in no context.
        table = np.full((4, plain, plain, plain), -1)
        table[tuple(rows["at"][plain:].T)] = rows["run"][plain:]
        # A context that was never seen borrows from another place in the word, or else has none.
        for fallback in (*table.copy(), rows["run"][:plain, None, None]):
            table = np.where(table < 0, fallback, table)
        self._contexts = table

    def senones(self, place: Ints, phone: Ints, left: Ints, right: Ints) -> Ints:
        """Return each phone's three senones, given its place in the word and its neighbours."""
        return self._runs[self._contexts[place, phone, left, right]].astype(int)

    def scores(self, features: Floats, senones: Ints) -> Floats:
        """Return log likelihoods, with a row for each senone and a column for each frame."""
        streams = features.reshape(len(features), STREAMS, -1).transpose(1, 2, 0)
        terms = np.concatenate([streams**2, streams, np.ones_like(streams[:, :1])], 1)
        result = np.empty((len(senones), len(features)), np.float32)
        owners = self.owner[senones]
        for phone in np.unique(owners):
            fits = self._gaussians[phone] @ terms
            best = fits.max(axis=1, keepdims=True)
            fits -= best
            np.exp(np.maximum(fits, NEGLIGIBLE, out=fits), out=fits)
            own = owners == phone
            result[own] = (np.log(self._weights[:, senones[own]] @ fits) + best).sum(axis=0)
        return result


@cache
def load_model() -> AcousticModel:
    return AcousticModel(model_folder() / "en-us")


def _read_floats(path: Path, shape: tuple[int, ...]) -> Floats:
    """Read the array that comes last in a model's file, before its checksum."""
    size = 4 * int(np.prod(shape))
    return np.frombuffer(path.read_bytes()[-size - 4 : -4], "<f4").reshape(shape).astype(float)
