"""Tell a head's loose pieces apart: skin, eyeballs, teeth and tongue, and what lies on the skin."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Bools, Floats, Ints
from .. import matrices
from ..geometry import lengths, smoothstep
from .find_face import Landmarks3D
from .front_render import render_front
from .slits import Slit
from .triangles import TriangleMesh

_ON_SKIN = ("nos", "mouth", "lip", "chin", "cheek")  # Landmarks that no eyeball or brow covers.
_ON_SKIN_M = 0.005  # Lashes, brows and beards lie this near it. Glasses do not.
_MOUTH_M = np.array([0.03, 0.05, 0.035])  # Half the sides of a box behind the lips.
_RIM_M = 0.003  # How far lips and lids reach into their opening.
_PALATE_M = 0.014  # Over the bite. No tongue at rest reaches so high.
_FRONT_M = 0.008  # The depth of the front teeth.


def find_skin(surface: TriangleMesh, landmarks: Landmarks3D) -> Bools:
    """Return a mask of the island that lies under most of the face's landmarks."""
    names = [name for name in landmarks if name.startswith(_ON_SKIN)]
    under = surface.islands[surface.nearest_vertices(np.array([landmarks[name] for name in names]))]
    return surface.islands == np.bincount(under).argmax()


def _free_islands(surface: TriangleMesh, taken: Bools) -> Iterator[Ints]:
    """Yield the vertices of each island that is not yet `taken`."""
    free = surface.used[~taken[surface.used]]
    order = free[np.argsort(surface.islands[free], kind="stable")]
    if len(order):
        yield from np.split(order, np.flatnonzero(np.diff(surface.islands[order])) + 1)


def find_eyeball(surface: TriangleMesh, skin: Bools, slit: Slit) -> Bools:
    """Return a mask of the eyeball behind a slit, with any separate iris and cornea."""
    found = np.zeros(len(skin), bool)
    for island in _free_islands(surface, skin):
        points = (surface.points[island] - slit.centre) / slit.width
        (x, y, z), (wide, _, high) = (points.min(0) + points.max(0)) / 2, np.ptp(points, axis=0)
        # A ring of lashes is as wide, but has no middle.
        is_whole = np.hypot(*(points - (x, y, z)).T[::2]).min() < 0.3 * min(wide, high)
        is_there = np.hypot(x, z) < 0.35 and -0.3 < y < 1.2
        found[island] = is_there and is_whole and 0.55 * wide < high < 2 * wide and wide < 2.5
    return found


def fit_sphere(ball: TriangleMesh, slit: Slit) -> Floats:
    """Return the centre and radius that fit what shows of an eyeball. A flat one is made large."""
    points = slit.render(ball).interpolate(ball.points).reshape(-1, 3)
    points = points[~np.isnan(points[:, 0])]
    terms = np.c_[2 * points, np.ones(len(points))]
    centre = np.linalg.lstsq(terms, (points**2).sum(axis=1), rcond=None)[0][:3]
    radius, front = lengths(points - centre).mean(), points[:, 1].min()
    if radius > 1.5 * slit.width or centre[1] < front:
        radius = 1.5 * slit.width
        centre = np.array([points[:, 0].mean(), front + radius, points[:, 2].mean()])
    return np.r_[centre, radius]


def jaw_weights(surface: TriangleMesh, taken: Bools, slit: Slit) -> Floats:
    """Return how much the jaw carries each vertex of teeth, gums and tongue; NaN for the rest."""
    found, middle = np.full(len(taken), np.nan), slit.centre + (0, _MOUTH_M[1], 0)
    box = _MOUTH_M * (max(1, slit.width / 0.05), 1, 1)
    pieces = [
        island
        for island in _free_islands(surface, taken)
        if (np.abs(surface.points[island].mean(0) - middle) < box).all()
        and (np.abs(surface.points[island] - middle) < 2 * box).all()
    ]
    if not pieces:
        return found
    _, y, z = surface.points[np.concatenate(pieces)].T
    bite = np.percentile(z[y < y.min() + _FRONT_M], (3, 97)).mean()
    for island in pieces:
        points = surface.points[island]
        height = points[:, 2] - bite
        if height.max() < _PALATE_M and has_tongue(points, slit):
            found[island] = 1
        elif min(np.mean(height > 0.008), np.mean(height < -0.008)) > 0.04:  # Both rows in one.
            known = np.zeros(len(taken))
            known[island] = np.where(np.abs(height) > 0.008, height < 0, np.nan)
            below = matrices.fill_in(surface.smoothness, known)[island]
            found[island] = smoothstep(0.3, 0.7, below)
        else:
            found[island] = height.mean() < 0
    return found


def find_cavity(skin: TriangleMesh, slit: Slit, outside: TriangleMesh, depth: float) -> Bools:
    """Return a mask of the skin inside an opening: under `outside`, and joined to the rims."""
    is_inner = np.zeros(len(skin.points), bool)
    if slit.is_fused:
        return is_inner
    near = skin.used[slit.distance(skin.points[skin.used]) < depth * slit.width]
    points = skin.points[near]
    triangles, _, places = outside.nearest(points)
    sunk = np.einsum("ij,ij->i", places - points, outside.normals[outside.triangles[triangles, 0]])
    is_behind = points[:, 1] > np.interp(points[:, 0], slit.x, slit.depth.max(axis=0))
    is_inner[near] = is_behind & (sunk > 0) & (lengths(places - points) > _RIM_M)
    shown = render_front(skin, slit.centre, 2.5 * slit.width, 200).triangle
    is_inner[skin.triangles[shown[shown >= 0]]] = False  # Where `outside` bridges a hollow.
    pieces = skin.subset(is_inner).islands
    by_lips = pieces[is_inner & (slit.distance(skin.points) < 0.5 * slit.width)]
    rest = skin.subset(~(is_inner & np.isin(pieces, by_lips)))
    # Whatever that cuts off from the face goes with it.
    is_inner[:] = False
    is_inner[skin.used] = rest.islands[skin.used] != np.bincount(rest.islands[rest.used]).argmax()
    return is_inner


def has_tongue(points: Floats, slit: Slit) -> bool:
    """Return whether any of the points lie within the arch of the teeth."""
    apart = np.abs(points - slit.centre - (0, 0.04, -0.005))
    return bool((apart < (0.008, 0.014, 0.012)).all(axis=1).any())


def find_attached(surface: TriangleMesh, taken: Bools, face: TriangleMesh) -> Bools:
    """Return a mask of the islands that lie on the face and move with it, such as brows."""
    found, free = np.zeros(len(taken), bool), np.flatnonzero(~taken)
    away = np.full(len(taken), np.inf)
    points = surface.points[free]
    away[free] = lengths(face.points[face.nearest_vertices(points)] - points)
    for island in _free_islands(surface, taken):
        near = away[island][away[island] < 6 * _ON_SKIN_M]
        found[island] = len(near) and np.median(near) < _ON_SKIN_M
    return found
