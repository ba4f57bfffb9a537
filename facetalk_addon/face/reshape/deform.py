"""Deform every part of the reference head to follow new positions of its cage."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from ...arrays import Floats, Ints
from .. import matrices
from ..geometry import normals
from ..head.anatomy import reference_anatomy
from ..head.mesh import Bone, Head, MeshPart, reference_head
from ..skin import reference_flesh
from .eyes_and_lids import EyeFit, fit_eyes

Warp = Callable[[Floats], Floats]

_ROUND_THE_MOUTH_M = 0.03  # The skin this near the lips sets the size of teeth and speech.
_INCISORS_M = 0.009  # The lips within this of the midline place the teeth.
_MIN_COVER = 0.6  # The share of the flesh over the teeth that must be left.
_RETREAT_M = 0.0004  # One step of the teeth away from thin lips.
_COLLAR_M = 0.012  # The shirt follows the skin that is this near it.


def reshape_head(cage: Floats, *, eyes_outward: float = 0.0) -> Head:
    """Return the reference head, deformed so that its skin passes exactly through `cage`.

    The cage must face the way that the reference does. Lips that meet in it go on meeting in
    every shape key that shuts the reference head's.
    """
    head, rest = reference_head(), reference_flesh.cage()[0]
    parts, eyes = head.parts, fit_eyes(cage, eyes_outward)
    skin = skin_of(cage)
    stretch = _mouth_stretch(cage)
    in_mouth = _teeth_warp(cage, stretch)
    near_shirt = KDTree(parts["shirt"].vertices).query(rest)[0] < _COLLAR_M
    on_trunk = _warp_between(rest[near_shirt], cage[near_shirt])
    on_head = _warp_between(rest, cage)
    new_skin = _reshape_part(parts["skin"], skin, stretch, eyes)
    new_parts = {
        "skin": new_skin,
        "eyes": replace(parts["eyes"], vertices=move_eyeballs(parts["eyes"].vertices, eyes)),
        "lashes": _reshape_lashes(parts["lashes"], parts["skin"], new_skin),
        "hair": replace(parts["hair"], vertices=on_head(parts["hair"].vertices)),
        "shirt": replace(parts["shirt"], vertices=on_trunk(parts["shirt"].vertices)),
    }
    for name in "teeth", "tongue":
        new_parts[name] = _reshape_part(parts[name], in_mouth(parts[name].vertices), stretch, ())
    warps = {"head": on_head, "eye.L": eyes[0].transform, "eye.R": eyes[1].transform}
    bones = tuple(_move_bone(bone, warps.get(bone.name, on_trunk)) for bone in head.bones)
    return Head({name: new_parts[name] for name in parts}, bones)


@cache
def _inverse_subdivision() -> matrices.Factorization:
    """Return the factors that find the control points whose subdivision passes through a cage."""
    smooth = reference_flesh.skin_from_cage()
    return splu(smooth[: smooth.shape[1]].tocsc())


def skin_of(cage: Floats) -> Floats:
    """Return the vertices of the subdivided skin that passes through a cage."""
    skin = reference_head().parts["skin"].vertices.astype(float)
    terms, moves = np.c_[skin, np.ones(len(skin))], cage - skin[: len(cage)]
    affine = terms @ np.linalg.lstsq(terms[: len(cage)], moves, rcond=None)[0]
    controls = _inverse_subdivision().solve(moves - affine[: len(cage)])
    return skin + affine + reference_flesh.skin_from_cage() @ controls


def _warp_between(old: Floats, new: Floats, count: int = 24) -> Warp:
    """Return a warp that scales as `old` does to `new`, and follows the nearest points' moves."""
    scale = np.sqrt(new.var(axis=0).sum() / old.var(axis=0).sum())
    moves, tree = new - scale * old, KDTree(old)

    def follow(points: Floats) -> Floats:
        distances, nearest = tree.query(points, count)
        weights = (1 / (distances + 1e-4) - 1 / (distances[:, -1:] + 2e-4)) ** 2
        near = np.einsum("pn,pnx->px", weights, moves[nearest]) / weights.sum(axis=1, keepdims=True)
        far = np.clip(distances[:, :1] / 0.06 - 0.3, 0, 1)  # There, the nearest say little.
        return scale * points + near + far * (moves.mean(axis=0) - near)

    return follow


def _lip_vertices() -> Ints:
    mouth = reference_anatomy().openings[0]
    return np.r_[mouth.upper[1], mouth.lower[1]]


def _mouth_stretch(cage: Floats) -> Floats:
    """Return how much larger than the reference's the mouth's surroundings are, on each axis."""
    rest = reference_flesh.cage()[0]
    near = KDTree(rest[_lip_vertices()]).query(rest)[0] < _ROUND_THE_MOUTH_M
    ratios = cage[near].std(axis=0) / rest[near].std(axis=0)
    return np.sqrt(ratios * ratios.prod() ** (1 / 3))


def _teeth_warp(cage: Floats, stretch: Floats) -> Warp:
    """Return a warp that keeps the teeth behind the lips, set back where the flesh is thin."""
    (rest, quads), teeth = reference_flesh.cage(), reference_head().parts["teeth"].vertices
    middle = _lip_vertices()[np.abs(rest[_lip_vertices(), 0]) < _INCISORS_M]
    pivot, target = rest[middle].mean(axis=0), cage[middle].mean(axis=0)
    outer = np.setdiff1d(np.arange(len(rest)), reference_flesh.mouth_lining())
    nearest = outer[KDTree(rest[outer]).query(teeth)[1]]
    cover = np.einsum("ij,ij->i", rest[nearest] - teeth, normals(rest, quads)[nearest])
    outward, size = normals(cage, quads)[nearest], stretch.mean()

    def set_back(steps: int) -> Warp:
        narrowed = stretch * [1 - 0.006 * steps, 1, 1]
        back = [0, steps * size * _RETREAT_M, 0]
        return lambda points: (points - pivot) * narrowed + target + back

    def exposure(steps: int) -> float:
        left = np.einsum("ij,ij->i", cage[nearest] - set_back(steps)(teeth), outward)
        deficit = np.minimum(_MIN_COVER * cover, 0.002) * size - left
        return float(np.maximum(deficit[cover > 0.001], 0).sum() + 1e-4 * size * steps)

    return set_back(min(range(16), key=exposure))


def _reshape_part(
    part: MeshPart, vertices: Floats, stretch: Floats, eyes: tuple[EyeFit, ...]
) -> MeshPart:
    """Return the part with new vertices, and with its shape keys stretched to match."""
    shapes = {}
    for name, offsets in part.shapes.items():
        shapes[name] = offsets * stretch
        for eye in eyes:
            shapes[name] = eye.correct_shape(name, part.vertices, offsets, vertices, shapes[name])
    return replace(part, vertices=vertices, shapes=shapes)


def move_eyeballs(vertices: Floats, eyes: tuple[EyeFit, ...]) -> Floats:
    """Move the vertices of the reference head's two eyeballs onto the fitted eyes."""
    return np.where(vertices[:, :1] > 0, eyes[0].transform(vertices), eyes[1].transform(vertices))


def _reshape_lashes(part: MeshPart, old: MeshPart, new: MeshPart) -> MeshPart:
    """Move the lashes with the edges of their lids, at rest and in every shape key."""
    binding, flesh = reference_flesh.lash_binding(), reference_flesh.reference_flesh()
    followed = flesh.vertices[binding.particles]
    roots = matrices.weighted_sums(followed, binding.weights, len(old.vertices))
    size = np.ptp((roots @ new.vertices)[:, 0]) / np.ptp((roots @ old.vertices)[:, 0])
    vertices = roots @ new.vertices + size * (part.vertices - roots @ old.vertices)
    shapes = {
        name: roots @ new.shapes[name] + size * (offsets - roots @ old.shapes[name])
        for name, offsets in part.shapes.items()
    }
    return replace(part, vertices=vertices, shapes=shapes)


def _move_bone(bone: Bone, warp: Warp) -> Bone:
    """Warp a bone but keep it upright, so that its axes keep their meanings."""
    (x, y, z), tail = warp(np.array([bone.head, bone.tail])).tolist()
    return replace(bone, head=(x, y, z), tail=(x, y, tail[2]))
