"""Compute the shape key of a FAP's zone for each mesh of a head, in that head's own units."""

from functools import cache, lru_cache
from typing import cast

import bpy
import numpy as np
from scipy.spatial import KDTree

from ...arrays import Floats
from ...face.head.mesh import reference_head
from ...face.mpeg4 import feature_points, zones
from ...face.mpeg4.fap_table import EYE_THRUSTS, SHIFT_JAW, THRUST_JAW, Fap
from ...face.reshape.transfer_anatomy import Form
from ...face.skin import reference_flesh
from ..data.typed import mesh_data
from ..skin import attribute_names, form_store, objects

Offsets = dict[bpy.types.Object, Floats]  # For each mesh, of each vertex.
_SLIDES = {THRUST_JAW: {"jawForward": 1}, SHIFT_JAW: {"jawRight": 1, "jawLeft": -1}}
_ANGLE_STEP = 100_000  # A radian.
# A creature's nose may be far above a tiny mouth. Its units may outgrow its muscles only so much.
_MOST_GROWTH = 1.25
_ON_THE_EAR_M = 0.015
_STILL = 1e-3  # Of the point's own move.
_lash_binding = cache(reference_flesh.lash_binding)


def step_of(fap: Fap) -> int:
    """Return the value of a FAP at which its shape key is 1."""
    return _ANGLE_STEP if fap.unit == "AU" else feature_points.STEPS


def moves_of(rig: bpy.types.Object, fap: Fap) -> Offsets:
    """Return the offsets of a FAP's shape key for each mesh that it moves."""
    form, part = form_store.read(rig), zones.part_of(fap)
    if part is None:
        return _jaw_moves(rig, fap)
    found = _skin_moves(rig, form, fap) if part == "skin" else {}
    if part != "skin" and (thing := objects.part(rig, part)):
        found = _skin_moves(rig, form, fap) if fap.number in EYE_THRUSTS else {}
        found[thing] = zones.part_zone(fap)
    size = step_of(fap) * _unit(form, fap)
    return {t: size * x for t, x in found.items() if np.abs(x).max(initial=0) > _STILL}


def _skin_moves(rig: bpy.types.Object, form: Form | None, fap: Fap) -> Offsets:
    found, is_ear = {}, fap.point.startswith("10.")
    for thing, kind in objects.followers(rig).items():
        if kind == objects.RIGGED:
            found[thing] = _on_ears(thing, form, fap) if form and is_ear else _on_rigged(thing, fap)
        elif kind == "skin":
            found[thing] = zones.skin_zone(fap)
        elif kind == "lashes":
            found[thing] = _through_binding(_lash_binding(), fap)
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


def _through_binding(binding: reference_flesh.Binding, fap: Fap) -> Floats:
    """Return a FAP's zone on vertices that are bound to the flesh's particles."""
    zone = zones.cage_zone(fap)[reference_flesh.reference_flesh().vertices]
    return np.einsum("np,npx->nx", binding.weights, zone[binding.particles])


def _on_rigged(thing: bpy.types.Object, fap: Fap) -> Floats:
    """Return a FAP's zone on a user's rigged mesh, through its binding to the flesh."""
    mesh = mesh_data(thing)
    shape = (len(attribute_names.PARTICLES), len(mesh.vertices))
    particles, weights = np.zeros(shape, np.int32), np.zeros(shape, np.float32)
    names = (*attribute_names.PARTICLES, *attribute_names.WEIGHTS)
    for row, name in zip((*particles, *weights), names, strict=True):
        if name in mesh.attributes:
            cast(bpy.types.FloatAttribute, mesh.attributes[name]).data.foreach_get("value", row)
    return _through_binding(reference_flesh.Binding(particles.T, weights.T), fap)


def _on_ears(thing: bpy.types.Object, form: Form, fap: Fap) -> Floats:
    """Return a FAP's zone on the ears, which have no flesh and follow the nearest cage points."""
    away, nearest = KDTree(form.cage).query(objects.positions(mesh_data(thing)), 8)
    shares = 1 / (away**2 + (_ON_THE_EAR_M / 4) ** 2)
    shares *= np.clip(2 - away[:, :1] / _ON_THE_EAR_M, 0, 1) / shares.sum(axis=1, keepdims=True)
    return np.einsum("np,npx->nx", shares, zones.cage_zone(fap)[nearest])


def _jaw_moves(rig: bpy.types.Object, fap: Fap) -> Offsets:
    """Return the offsets for a slide of the jaw, from the head's own sculpted shape keys."""
    slides, chin = _SLIDES[fap.number], feature_points.point_vertices()[fap.point][1]
    sculpted = reference_head().parts["skin"].shapes
    travel = sum(sign * sculpted[name][chin] @ fap.direction for name, sign in slides.items())
    size = feature_points.STEPS * feature_points.reference_points().units[fap.unit] / travel
    found = {}
    for thing in objects.followers(rig):
        keys = objects.shape_keys(thing)
        if all(name in keys for name in slides):
            moves = [sign * _offsets(keys[name]) for name, sign in slides.items()]
            found[thing] = size * np.sum(moves, axis=0)
    return found


def _offsets(key: bpy.types.ShapeKey) -> Floats:
    moved, rest = (objects.read_array(k.data, "co", 3, np.float32) for k in (key, key.relative_key))
    return moved - rest
