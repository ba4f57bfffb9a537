"""A feature point's zone on the meshes of one head, in that head's own units."""

from functools import cache, lru_cache

import bpy
import numpy as np
from scipy.spatial import KDTree

from ...arrays import Floats
from ...face.head.mesh import reference_head
from ...face.mpeg4 import fap_table, feature_points, zones
from ...face.mpeg4.fap_table import Fap
from ...face.reshape.transfer_anatomy import Form
from ...face.skin import reference_flesh
from ..skin import attribute_names, form_store, objects

_SLIDES = {
    fap_table.THRUST_JAW: {"jawForward": 1},
    fap_table.SHIFT_JAW: {"jawRight": 1, "jawLeft": -1},
}
_ANGLE_STEP = 100_000  # A radian.
# A creature's nose may be far above a tiny mouth. Its units may outgrow its muscles only so much.
_MOST_GROWTH = 1.25
_ON_THE_EAR_M = 0.015
_STILL = 1e-3  # Of the point's own move.


def step_of(fap: Fap) -> int:
    """The FAP's value at which its shape key is 1."""
    return _ANGLE_STEP if fap.unit == "AU" else feature_points.STEPS


def moves_of(rig: bpy.types.Object, fap: Fap) -> dict[bpy.types.Object, Floats]:
    form, part = form_store.read(rig), zones.part_of(fap)
    if part is None:
        return _jaw_moves(rig, fap)
    found = _skin_moves(rig, form, fap) if part == "skin" else {}
    if part != "skin" and (thing := objects.part(rig, part)):
        found = _skin_moves(rig, form, fap) if fap.number in fap_table.EYE_THRUSTS else {}
        found[thing] = zones.part_zone(fap)
    size = step_of(fap) * _unit(form, fap)
    return {t: size * x for t, x in found.items() if np.abs(x).max(initial=0) > _STILL}


def _skin_moves(
    rig: bpy.types.Object, form: Form | None, fap: Fap
) -> dict[bpy.types.Object, Floats]:
    found, is_ear = {}, fap.point.startswith("10.")
    for thing, kind in objects.followers(rig).items():
        if kind == objects.RIGGED:
            found[thing] = _on_ears(thing, form, fap) if form and is_ear else _on_rigged(thing, fap)
        elif kind in ("skin", "lashes"):
            found[thing] = (
                zones.skin_zone(fap) if kind == "skin" else _through_binding(_lash_binding(), fap)
            )
    return found


def _unit(form: Form | None, fap: Fap) -> float:
    usual = feature_points.reference_points().units[fap.unit]
    if form is None:
        return usual
    most = _MOST_GROWTH * form.mouth_size * usual if fap.unit in ("MNS", "MW") else np.inf
    return min(_units(form)[fap.unit], most)


@lru_cache(4)
def _units(form: Form) -> dict[str, float]:
    return feature_points.locate_points(form, {}).units


@cache
def _lash_binding() -> reference_flesh.Binding:
    return reference_flesh.lash_binding()


def _through_binding(binding: reference_flesh.Binding, fap: Fap) -> Floats:
    zone = zones.cage_zone(fap)[reference_flesh.reference_flesh().vertices]
    return np.einsum("np,npx->nx", binding.weights, zone[binding.particles])


def _on_rigged(thing: bpy.types.Object, fap: Fap) -> Floats:
    """It hangs on the cage as it does for the muscles, each lip on its own."""
    mesh = thing.data
    shape = (len(attribute_names.PARTICLES), len(mesh.vertices))
    particles, weights = np.zeros(shape, np.int32), np.zeros(shape, np.float32)
    for rows, attributes in (
        (particles, attribute_names.PARTICLES),
        (weights, attribute_names.WEIGHTS),
    ):
        for row, name in zip(rows, attributes, strict=True):
            if name in mesh.attributes:
                mesh.attributes[name].data.foreach_get("value", row)
    return _through_binding(reference_flesh.Binding(particles.T, weights.T), fap)


def _on_ears(thing: bpy.types.Object, form: Form, fap: Fap) -> Floats:
    """The flesh ends before them, so they follow the nearest of the cage."""
    away, nearest = KDTree(form.cage).query(objects.positions(thing.data), 8)
    shares = 1 / (away**2 + (_ON_THE_EAR_M / 4) ** 2)
    shares *= np.clip(2 - away[:, :1] / _ON_THE_EAR_M, 0, 1) / shares.sum(axis=1, keepdims=True)
    return np.einsum("np,npx->nx", shares, zones.cage_zone(fap)[nearest])


def _jaw_moves(rig: bpy.types.Object, fap: Fap) -> dict[bpy.types.Object, Floats]:
    """From the head's own sculpted slides, which carry the teeth and the tongue."""
    slides, chin = _SLIDES[fap.number], feature_points.point_vertices()[fap.point][1]
    sculpted = reference_head().parts["skin"].shapes
    travel = sum(sign * sculpted[name][chin] @ fap.direction for name, sign in slides.items())
    size = feature_points.STEPS * feature_points.reference_points().units[fap.unit] / travel
    found = {}
    for thing in (thing for thing in objects.followers(rig) if thing.data.shape_keys):
        keys = thing.data.shape_keys.key_blocks
        if all(name in keys for name in slides):
            moves = [sign * _offsets(keys[name]) for name, sign in slides.items()]
            found[thing] = size * np.sum(moves, axis=0)
    return found


def _offsets(key: bpy.types.ShapeKey) -> Floats:
    moved, rest = np.zeros((2, len(key.data), 3), np.float32)
    key.data.foreach_get("co", moved.ravel())
    key.relative_key.data.foreach_get("co", rest.ravel())
    return moved - rest
