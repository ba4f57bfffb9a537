"""Eyeballs, teeth, a tongue and linings, for a head that has none."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from ...arrays import Floats, Ints
from ..contours import arc_lengths
from ..geometry import smoothstep
from ..head.mesh import MeshPart, reference_head
from ..skin.reference_flesh import behind_rim, cage, rim_loop
from .slits import Slit
from .triangles import TriangleMesh

_LINED_FROM = 2  # The row of the cage's rims at which a lining begins.
_FLESH = 0.03  # Of the mouth's width: the least thickness of the lips.
_CUT_LIPS = 0.09  # And of those that are cut from a sheet, whose lining would else show through.
_BEHIND_LIPS_M = 0.012
_COVER_M = 0.0015  # Of shut lids over the eyeball.


@dataclass(frozen=True, eq=False)
class Lining:
    """The part of the cage behind a rim: a mouth's bag or a socket. `loop` is its open end."""

    vertices: Ints  # Of the cage.
    points: Floats
    quads: Ints
    uvs: Floats
    loop: Ints


def build_lining(points: Floats, opening: int) -> Lining:
    quads = cage()[1]
    kept = behind_rim(opening, _LINED_FROM)[quads].all(axis=1)
    vertices, corners = np.unique(quads[kept], return_inverse=True)
    uvs = reference_head().parts["skin"].uvs.reshape(-1, 4, 4, 2)[kept, :, 0]
    rim = np.searchsorted(vertices, rim_loop(opening, _LINED_FROM))
    return Lining(vertices, points[vertices], corners.reshape(-1, 4), uvs, rim)


def bridge_loops(outer: Floats, inner: Floats) -> list[tuple[int, int, int]]:
    """Return triangles that join two clockwise loops. The inner's indices follow the outer's."""
    (first, a), (second, b) = _parametrize_loop(outer), _parametrize_loop(inner)
    second, i, j, found = second + len(outer), 0, 0, []
    while i < len(outer) or j < len(inner):
        if j == len(inner) or (i < len(outer) and a[i] + a[i + 1] <= b[j] + b[j + 1]):
            found.append((first[i], second[j], first[i + 1]))
            i += 1
        else:
            found.append((first[i], second[j], second[j + 1]))
            j += 1
    return found


def _parametrize_loop(ring: Floats) -> tuple[Ints, Floats]:
    """Return a loop's order from its lowest X, and a parameter: 0 there, 1 at highest, then 2."""
    x = ring[:, 0]
    order = (x.argmin() + np.arange(len(x) + 1)) % len(x)
    arc = arc_lengths(ring[order])
    return order, np.interp(arc, [0, arc[x[order].argmax()], arc[-1]], [0, 1, 2])


def shrink_factors(points: Floats, skin: TriangleMesh, slit: Slit) -> Floats:
    """Return the scale on each axis, about the lips, that fits these points within the skin."""
    for factor in np.linspace(1, 0.2, 17):
        factors = np.array([factor**0.5, factor**1.5, factor])
        moved = (points[:: len(points) // 1000 + 1] - slit.centre) * factors + slit.centre
        if np.mean(_moves_under_skin(moved, skin, slit).any(axis=1)) < 0.005:
            break
    return factors


def _moves_under_skin(points: Floats, skin: TriangleMesh, slit: Slit) -> Floats:
    """Return the move that takes each point under the skin. `setbacks` handles the lips."""
    triangles, shares, places = skin.nearest(points)
    outward = np.einsum("pc,pcx->px", shares, skin.normals[skin.triangles[triangles]])
    out = np.einsum("ij,ij->i", points - places, outward) + _FLESH * slit.width
    return -outward * (np.maximum(out, 0) * (slit.distance(places) > 0.4 * slit.width))[:, None]


def setbacks(points: Floats, skin: TriangleMesh, slit: Slit) -> Floats:
    """Return how far back each point must go, to be well behind the skin round the mouth."""
    render = slit.render(skin)
    reach = round(0.15 * slit.width / render.pixel) if slit.is_fused else 1  # Round a dent's walls.
    depth = np.minimum(ndimage.maximum_filter(render.depth, reach), slit.depth.max())
    thickness = slit.width * (_CUT_LIPS if slit.is_fused else _FLESH)
    is_in_view = np.abs(points - slit.centre)[:, ::2].max(axis=1) < 0.7 * slit.width
    deficit = render.sample(depth, render.to_pixels(points)) + thickness - points[:, 1]
    return np.maximum(deficit, 0) * is_in_view


def stow_in_mouth(
    part: MeshPart, factors: Floats, back: float, skin: TriangleMesh, slit: Slit
) -> MeshPart:
    """Scale teeth or a tongue about the lips, set them back, and tuck them under the skin."""
    points = (part.vertices - slit.centre) * factors + slit.centre + (0, back, 0)
    shapes = {name: offsets * factors for name, offsets in part.shapes.items()}
    return replace(part, vertices=points + 3 * _moves_under_skin(points, skin, slit), shapes=shapes)


def fit_lining_to_teeth(bag: Lining, teeth: Floats, skin: TriangleMesh, slit: Slit) -> Lining:
    """Resize the mouth's lining, behind the lips, as the teeth were resized."""
    reference, was = reference_head().parts["teeth"].vertices, cage()[0][bag.vertices]
    matrix = np.linalg.lstsq(np.c_[reference, np.ones(len(reference))], teeth, rcond=None)[0]
    inward = smoothstep(0, _BEHIND_LIPS_M, KDTree(was[bag.loop]).query(was)[0])[:, None]
    points = bag.points + inward * (np.c_[was, np.ones(len(was))] @ matrix - bag.points)
    for _ in range(3):
        points += 2 * _moves_under_skin(points, skin, slit)
    points[:, 1] += setbacks(points, skin, slit)
    return replace(bag, points=points)


def eyeball_setback(ball: Floats, skin: TriangleMesh, slit: Slit) -> float:
    """Return how far back an eyeball must go, to lie wholly behind lids that are shut."""
    render = slit.render(skin)
    lids = render.sample(render.depth, render.to_pixels(ball))
    return float((lids - ball[:, 1]).max()) + _COVER_M


def slide_over_eyeball(points: Floats, moves: Floats, ball: Floats) -> Floats:
    """Adjust the depth of the lids' moves so that they keep their distance from the eyeball."""
    was, now = points - ball[:3], points + moves - ball[:3]
    depth = np.sqrt(np.maximum((was**2).sum(axis=1) - (now[:, ::2] ** 2).sum(axis=1), 0))
    share = smoothstep(0.2 * ball[3], 0.5 * ball[3], np.minimum(depth, -was[:, 1]))
    return moves + np.outer(share * (-depth - now[:, 1]), (0, 1, 0))
