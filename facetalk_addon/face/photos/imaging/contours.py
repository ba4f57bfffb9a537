"""Lines in a picture: following an outline, spacing points on it, and the cheapest way across."""

import numpy as np
from scipy import ndimage

from ....arrays import Floats, Ints
from .raster import sampled


def cheapest_path(costs: Floats, steps: dict[int, float]) -> Ints:
    """A column for each row. `steps` has the price of each move from one row's to the next's."""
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


def along(line: Floats) -> Floats:
    return np.r_[0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))]


def interpolated(line: Floats, marks: Floats, wanted: Floats) -> Floats:
    """Return the line's points at the wanted marks, given a rising mark for each of its own."""
    return np.stack([np.interp(wanted, marks, axis) for axis in line.T], axis=1)


def evenly(line: Floats, spacing: float, smoothing: float = 0.0) -> Floats:
    """Smoothing is in points."""
    even = interpolated(line, along(line), np.arange(0, along(line)[-1], spacing))
    return ndimage.gaussian_filter1d(even, smoothing, axis=0, mode="nearest") if smoothing else even


def normals_of(line: Floats) -> Floats:
    """To the picture's left, where the line runs down."""
    tangents = np.gradient(line, axis=0)[:, ::-1] * [-1, 1]
    return tangents / np.maximum(np.linalg.norm(tangents, axis=1, keepdims=True), 1e-9)


def outline(inside: Floats, start: Floats, steps: int) -> Floats:
    """The person's edge through the point nearest `start`, for so many pixels up and down."""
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
    line = ndimage.gaussian_filter1d(np.c_[found.real, found.imag], 1.5, axis=0, mode="nearest")
    return line + normals_of(line) * np.clip(sampled(inside, line), -0.7, 0.7)[:, None]
