"""Quaternion arithmetic on all frames at once, and conversion to Blender's rotation modes.

A quaternion is a row of w, x, y and z.
"""

import numpy as np

from ...arrays import Floats

IDENTITY = np.array([1.0, 0, 0, 0])


def from_axis_angle(axis: Floats, radians: Floats) -> Floats:
    return np.c_[np.cos(radians / 2), np.sin(radians / 2)[:, None] * axis]


def product(first: Floats, *others: Floats) -> Floats:
    for other in others:
        (a, u), (b, v) = ((q[..., :1], q[..., 1:]) for q in (first, other))
        first = np.c_[a * b - (u * v).sum(axis=-1, keepdims=True), a * v + b * u + np.cross(u, v)]
    return first


def inverse(turns: Floats) -> Floats:
    return turns * (1, -1, -1, -1)


def rotate(turns: Floats, vector: Floats) -> Floats:
    twice = 2 * np.cross(turns[:, 1:], vector)
    return vector + turns[:, :1] * twice + np.cross(turns[:, 1:], twice)


def from_channels(values: Floats, mode: str) -> Floats:
    """Return the quaternions for rows of rotation channels in one of Blender's modes."""
    if mode == "QUATERNION":
        size = np.linalg.norm(values, axis=1, keepdims=True)
        return np.where(size > 0, values / np.maximum(size, 1e-12), IDENTITY)
    if mode == "AXIS_ANGLE":
        size = np.linalg.norm(values[:, 1:], axis=1)
        axes = values[:, 1:] / np.maximum(size, 1e-12)[:, None]
        return from_axis_angle(axes, values[:, 0] * (size > 0))
    order = ["XYZ".index(letter) for letter in reversed(mode)]
    return product(*(from_axis_angle(np.eye(3)[axis], values[:, axis]) for axis in order))


def to_channels(turns: Floats, mode: str, near: Floats) -> Floats:
    """Return each quaternion as channels in `mode`, choosing the values nearest to `near`."""
    if mode == "QUATERNION":
        side = np.where((turns * near).sum(axis=1, keepdims=True) < 0, -1, 1)
        size = np.linalg.norm(near, axis=1, keepdims=True)
        return turns * side * np.where(size > 0, size, 1)
    if mode == "AXIS_ANGLE":
        return _axis_angle(turns, near)
    i, j, k = ("XYZ".index(letter) for letter in mode)
    sign = 1 if (j - i) % 3 == 1 else -1
    m = np.stack([rotate(turns, axis) for axis in np.eye(3)], axis=2)
    one = np.zeros((len(turns), 3))
    one[:, i] = np.arctan2(sign * m[:, k, j], m[:, k, k])
    one[:, j] = np.arcsin(np.clip(-sign * m[:, k, i], -1, 1))
    one[:, k] = np.arctan2(sign * m[:, j, i], m[:, i, i])
    other = one + np.pi
    other[:, j] = np.pi - one[:, j]
    one, other = (near + (x - near + np.pi) % (2 * np.pi) - np.pi for x in (one, other))
    is_nearer = np.abs(one - near).sum(axis=1) <= np.abs(other - near).sum(axis=1)
    return np.where(is_nearer[:, None], one, other)


def _axis_angle(turns: Floats, near: Floats) -> Floats:
    turns = to_channels(turns, "QUATERNION", from_channels(near, "AXIS_ANGLE"))
    size = np.linalg.norm(turns[:, 1:], axis=1, keepdims=True)
    sign = np.where(near[:, :1] < 0, -1, 1)
    axis = np.where(size > 1e-6, sign * turns[:, 1:] / np.maximum(size, 1e-12), near[:, 1:])
    return np.c_[2 * sign * np.arctan2(size, turns[:, :1]), axis]
