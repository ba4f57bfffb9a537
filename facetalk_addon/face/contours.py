"""Polylines: trace them in a picture, measure and resample them, and find cheapest paths."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..arrays import Floats, Ints
from .raster import sample

Complex = NDArray[Any]  # Points as complex numbers, so that a product turns and scales them.


def to_points(numbers: Complex) -> Floats:
    """Convert complex numbers to pairs of x and y. `points @ [1, 1j]` is the inverse."""
    return np.stack([np.real(numbers), np.imag(numbers)], axis=-1)


def cheapest_path(costs: Floats, steps: dict[int, float]) -> Ints:
    """Return a column for each row, by Viterbi. `steps` prices each move between columns."""
    moves, prices = np.array(list(steps)), np.array(list(steps.values()))
    columns = np.arange(costs.shape[1])
    origins = columns - moves[:, None]
    prices = np.where((origins >= 0) & (origins < len(columns)), prices[:, None], np.inf)
    origins = origins.clip(0, len(columns) - 1)
    total, trail = costs[0], []
    for row in costs[1:]:
        options = total[origins] + prices
        best = options.argmin(axis=0)
        total = options[best, columns] + row
        trail.append(origins[best, columns])
    path = [int(total.argmin())]
    for came_from in reversed(trail):
        path.append(came_from[path[-1]])
    return np.array(path[::-1])


def arc_lengths(line: Floats) -> Floats:
    """Return the distance along a line to each of its points."""
    return np.r_[0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))]


def interpolate_line(line: Floats, marks: Floats, wanted: Floats) -> Floats:
    """Return the line's points at the wanted marks, given a rising mark for each of its own."""
    return np.stack([np.interp(wanted, marks, axis) for axis in line.T], axis=1)


def resample(line: Floats, spacing: float, smoothing: float = 0.0) -> Floats:
    """Resample a line at even spacing, and smooth it over `smoothing` points."""
    arc = arc_lengths(line)
    even = interpolate_line(line, arc, np.arange(0, arc[-1], spacing))
    return ndimage.gaussian_filter1d(even, smoothing, axis=0, mode="nearest") if smoothing else even


def line_normals(line: Floats) -> Floats:
    """Return a line's unit normals, which point left in the picture where it runs down."""
    tangents = np.gradient(line, axis=0)[:, ::-1] * [-1, 1]
    return tangents / np.maximum(np.linalg.norm(tangents, axis=1, keepdims=True), 1e-9)


def trace_outline(inside: Floats, start: Floats, steps: int) -> Floats:
    """Trace the edge of a signed distance field, `steps` pixels each way from near `start`."""
    mask = np.pad(inside > 0, 1)
    y, x = np.nonzero(mask[:, 1:] & ~mask[:, :-1])  # Edges with the person on their right.
    if not len(x):
        return start + np.outer(np.arange(-steps, steps), [0, 1])
    nearest = np.argmin(np.hypot(x - start[0], y - start[1]))
    halves = []
    for sign in -1, 1:
        corner, heading = complex(x[nearest] + 1, y[nearest] + (sign > 0)), sign * 1j
        corners = []
        for _ in range(steps):
            corners.append(corner)
            to_person = -sign * 1j * heading
            near, far = (corner + (heading + side) / 2 for side in (to_person, -to_person))
            if not mask[int(near.imag), int(near.real)]:
                heading = to_person
            elif mask[int(far.imag), int(far.real)]:
                heading = -to_person
            corner += heading
        halves.append(corners[::sign])
    found = np.concatenate(halves) - (1 + 1j)
    line = ndimage.gaussian_filter1d(to_points(found), 1.5, axis=0, mode="nearest")
    return line + line_normals(line) * np.clip(sample(inside, line), -0.7, 0.7)[:, None]
