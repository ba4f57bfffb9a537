"""Convert four of MediaPipe's models to the arrays in facetalk_addon/assets/detector.

Run it with the Python of the test environment. It downloads 35 MB once, with pip.
"""

import hashlib
import json
import struct
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from facetalk_addon.face.detection.convnet import MODELS

CACHE = Path(__file__).resolve().parent.parent / ".cache" / "detector"
WHEEL = "mediapipe-0.10.21-cp311-cp311-manylinux_2_28_x86_64.whl"
SHA256 = "05dc4a9e593655a79558d05d6227d31018c2537a4bd3362b51e230cf22aecfe3"
SOURCES = {
    "faces": "face_detection/face_detection_short_range",
    "points": "face_landmark/face_landmark",
    "eye": "iris_landmark/iris_landmark",
    "person": "selfie_segmentation/selfie_segmentation",
}
# TensorFlow Lite's numbers for operators and for types.
KINDS = {
    0: "add", 1: "mean", 2: "join", 3: "convolve", 4: "convolve_each", 6: "same", 14: "sigmoid",
    17: "pool", 18: "multiply", 19: "relu", 22: "rows", 23: "double", 32: "unconvolve", 34: "pad",
    54: "prelu", 117: "hard_swish",
}  # fmt: skip
TYPES = {0: "<f4", 1: "<f2", 2: "<i4"}


@dataclass(frozen=True)
class Table:
    """A table of a FlatBuffer. Fields go by their numbers in TensorFlow Lite's schema."""

    data: bytes
    start: int

    def _at(self, form: str, place: int) -> int:
        return int(struct.unpack_from(form, self.data, place)[0])

    def _field(self, number: int) -> int:
        index = self.start - self._at("<i", self.start)
        is_listed = 4 + 2 * number < self._at("<H", index)
        offset = self._at("<H", index + 4 + 2 * number) if is_listed else 0
        return offset and self.start + offset

    def _follow(self, place: int) -> int:
        return place + self._at("<I", place)

    def number(self, field: int, form: str = "<i") -> int:
        return self._at(form, self._field(field)) if self._field(field) else 0

    def table(self, field: int) -> "Table":
        return Table(self.data, self._follow(self._field(field)))

    def array(self, field: int, form: str = "<i4") -> Any:
        if not self._field(field):
            return np.zeros(0, form)
        start = self._follow(self._field(field))
        return np.frombuffer(self.data, form, self._at("<I", start), start + 4)

    def tables(self, field: int) -> list["Table"]:
        first = self._follow(self._field(field)) + 4
        places = range(first, first + 4 * len(self.array(field)), 4)
        return [Table(self.data, self._follow(place)) for place in places]


def convert(data: bytes) -> dict[str, Any]:
    """Return a TensorFlow Lite model's weights as arrays, with its steps as a JSON header."""
    model = Table(data, struct.unpack_from("<I", data)[0])
    graph, buffers = model.tables(2)[0], model.tables(4)
    kinds = [KINDS[max(code.number(0, "<b"), code.number(3))] for code in model.tables(1)]
    arrays = {}
    for index, tensor in enumerate(graph.tables(0)):
        if len(raw := buffers[tensor.number(2)].array(0, "u1")):
            array = raw.view(TYPES[tensor.number(1, "<b")]).reshape(tensor.array(0))
            arrays[str(index)] = array.astype(np.float16) if array.dtype.kind == "f" else array
    shapes = [tensor.array(0).tolist() for tensor in graph.tables(0)]
    steps = [_step(kinds[each.number(0)], each, shapes) for each in graph.tables(3)]
    header = {"input": int(graph.array(1)[0]), "outputs": graph.array(2).tolist(), "steps": steps}
    return arrays | {"header": np.array(json.dumps(header))}


def _step(kind: str, operator: Table, shapes: list[list[int]]) -> list[Any]:
    """Return one operator as its kind, inputs, output and options."""
    inputs, output = operator.array(1).tolist(), int(operator.array(2)[0])
    options = []
    if kind.startswith("convolve"):
        options = [operator.table(4).number(0, "<b") == 0, operator.table(4).number(1)]
    elif kind == "rows":
        inputs, options = inputs[:1], shapes[output][-1:]
    elif kind == "double":
        inputs = inputs[:1]
    return [kind, inputs, output, options]


def _wheel() -> zipfile.ZipFile:
    """Return MediaPipe's pinned wheel, downloading it if need be."""
    CACHE.mkdir(parents=True, exist_ok=True)
    if not (CACHE / WHEEL).exists():
        which = "--no-deps --python-version 3.11 --platform manylinux_2_28_x86_64"
        command = [sys.executable, "-m", "pip", "download", *which.split(), "mediapipe==0.10.21"]
        subprocess.run(command, cwd=CACHE, check=True)
    if hashlib.sha256((CACHE / WHEEL).read_bytes()).hexdigest() != SHA256:
        sys.exit(f"{CACHE / WHEEL} is not the pinned file. Delete it and run this again.")
    return zipfile.ZipFile(CACHE / WHEEL)


def main() -> None:
    wheel = _wheel()
    for name, source in SOURCES.items():
        arrays = convert(wheel.read(f"mediapipe/modules/{source}.tflite"))
        np.savez_compressed(MODELS / f"{name}.npz", **arrays)
    # What follows the first rule is for code that the models do not use.
    licence = wheel.read("mediapipe-0.10.21.dist-info/LICENSE").split(b"\n=====")[0]
    (MODELS / "LICENSE").write_bytes(licence)


if __name__ == "__main__":
    main()
