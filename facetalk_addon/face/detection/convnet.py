"""Evaluate a small convolutional network on one image, in numpy."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage, special

from ...arrays import Floats

MODELS = Path(__file__).parents[2] / "assets" / "detector"


def evaluate(model: str, image: Floats) -> list[Floats]:
    """Run a model from the assets on an image of rows by columns by channels."""
    header, weights = _load(model)
    values = weights | {header["input"]: image.astype(np.float32)}
    for kind, inputs, output, options in header["steps"]:
        values[output] = _STEPS[kind](*(values[each] for each in inputs), *options)
    return [values[each] for each in header["outputs"]]


@cache
def _load(model: str) -> tuple[dict[str, Any], dict[int, Any]]:
    with np.load(MODELS / f"{model}.npz") as file:
        arrays = dict(file)
    header = json.loads(str(arrays.pop("header")))
    return header, {
        int(key): array.astype(np.float32) if array.dtype.kind == "f" else array
        for key, array in arrays.items()
    }


def _windows(x: Floats, size: int, is_padded: bool, stride: int) -> Floats:
    """Return the sliding windows, as rows by columns by window rows by columns by channels."""
    if is_padded and size > 1:
        extra = [max((-(-n // stride) - 1) * stride + size - n, 0) for n in x.shape[:2]]
        x = np.pad(x, [*((n // 2, n - n // 2) for n in extra), (0, 0)])
    return sliding_window_view(x, (size, size, x.shape[2]))[::stride, ::stride, 0]


def _convolve(x: Floats, kernel: Floats, bias: Floats, is_padded: bool, stride: int) -> Floats:
    windows = _windows(x, kernel.shape[1], is_padded, stride)
    flat = windows.reshape(-1, kernel[0].size) @ kernel.reshape(len(kernel), -1).T
    return flat.reshape(*windows.shape[:2], -1) + bias


def _convolve_depthwise(
    x: Floats, kernel: Floats, bias: Floats, is_padded: bool, stride: int
) -> Floats:
    windows = _windows(x, kernel.shape[1], is_padded, stride)
    return np.einsum("yxijc,ijc->yxc", windows, kernel[0]) + bias


def _convolve_transposed(x: Floats, kernel: Floats, bias: Floats) -> Floats:
    """Double the image's size by a transposed 2 by 2 convolution."""
    return np.einsum("yxc,oijc->yixjo", x, kernel).reshape(2 * len(x), 2 * x.shape[1], -1) + bias


def _max_pool(x: Floats) -> Floats:
    rows = np.maximum(x[::2], x[1::2])
    return np.maximum(rows[:, ::2], rows[:, 1::2])


def _upsample(x: Floats) -> Floats:
    for axis in 0, 1:
        x = ndimage.correlate1d(np.repeat(x, 2, axis), [0.25, 0.5, 0.25], axis, mode="nearest")
    return x


_STEPS: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "convolve": _convolve,
    "convolve_each": _convolve_depthwise,
    "double": _upsample,
    "hard_swish": lambda x: x * np.clip(x / 6 + 0.5, 0, 1),
    "join": lambda *rows: np.concatenate(rows),
    "mean": lambda x: x.mean(axis=(0, 1), keepdims=True),
    "multiply": np.multiply,
    "pad": lambda x, widths: np.pad(x, widths[1:]),
    "pool": _max_pool,
    "prelu": lambda x, slope: np.maximum(x, 0) + slope * np.minimum(x, 0),
    "relu": lambda x: np.maximum(x, 0),
    "rows": lambda x, width: x.reshape(-1, width),
    "same": lambda x: x,
    "sigmoid": special.expit,
    "unconvolve": _convolve_transposed,
}
