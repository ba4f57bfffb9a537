"""The opening between a mesh's lips or lids, and which side of it the skin is on."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from .. import matrices
from .find_face import Landmarks3D
from .front_render import FrontRender, render_front
from .triangles import TriangleMesh

COLUMNS = 41
NEAR = 0.35  # Of the width: the skin that is cut lies this near, and the border that is lined.
ACROSS = np.linspace(-1, 1, COLUMNS)
VIEW_PX, VIEW_WIDTHS = 220, 1.7  # A view of an opening, and its side in widths of that.
_SHUT = 0.08  # Of the width: edges nearer than this are one crease.
_EYE_HEIGHT = 0.36  # Of its width, where nobody has marked the lids.
MARGIN = 0.06  # Of the width: so far from its edges, skin is plainly above or below.


@dataclass(frozen=True, eq=False)
class Slit:
    """The mouth or an eye, seen from the front, in columns from its corner of lowest X."""

    x: Floats
    upper: Floats
    lower: Floats
    depth: Floats  # Y of the skin just above it, and just below.
    is_fused: bool = False

    @property
    def width(self) -> float:
        return float(self.x[-1] - self.x[0])

    @property
    def is_shut(self) -> bool:
        gaps = (self.upper - self.lower)[np.abs(ACROSS) < 0.6]
        return bool(np.median(gaps) < _SHUT * self.width)

    @property
    def centre(self) -> Floats:
        n = COLUMNS // 2
        return np.array([self.x[n], self.depth[:, n].mean(), (self.upper[n] + self.lower[n]) / 2])

    def edges_at(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the heights of the upper and the lower edge at each point's X."""
        upper, lower = (np.interp(points[:, 0], self.x, edge) for edge in (self.upper, self.lower))
        return upper, lower

    def distance(self, points: Floats) -> Floats:
        (upper, lower), (x, y, z) = self.edges_at(points), points.T
        aside = x - np.clip(x, self.x[0], self.x[-1])
        behind = y - np.interp(x, self.x, self.depth.mean(axis=0))
        return np.sqrt(aside**2 + behind**2 + (z - np.clip(z, lower, upper)) ** 2)

    def render(self, surface: TriangleMesh) -> FrontRender:
        """Render a close view of the surface round this opening."""
        return render_front(surface, self.centre, VIEW_WIDTHS * self.width, VIEW_PX)


def guess_slit(landmarks: Landmarks3D, opening: int) -> Slit:
    """Return arcs through an opening's landmarks: 0 is the mouth, 1 the left eye, 2 the right."""
    side = " LR"[opening]
    names = [f"{name}.{side}" for name in ("eye_inner", "eye_outer", "lid_upper", "lid_lower")]
    names = names if opening else ["mouth_corner.R", "mouth_corner.L", "lip_upper", "lip_lower"]
    first, last = sorted((landmarks[name] for name in names[:2]), key=lambda point: point[0])
    chord, middle = np.linspace(first, last, COLUMNS), (first + last) / 2
    lift = np.array([0, 0, _EYE_HEIGHT / 2 * (last - first)[0]])
    upper, lower = (
        chord + np.outer(1 - ACROSS**2, landmarks.get(name, middle + sign * lift) - middle)
        for name, sign in zip(names[2:], (1, -1), strict=True)
    )
    heights = np.sort([upper[:, 2], lower[:, 2]], axis=0)
    return Slit(chord[:, 0], heights[1], heights[0], np.array([upper[:, 1], lower[:, 1]]))


def side_weights(skin: TriangleMesh, slit: Slit, margin: float = MARGIN) -> Floats:
    """Return 1 in the upper lip or lid and -1 in the lower, blended along the skin."""
    render, points = slit.render(skin), skin.points
    (upper, lower), z, away = slit.edges_at(points), points[:, 2], slit.distance(points)
    margin *= slit.width
    front = render.sample(render.depth, render.to_pixels(points))
    is_seen = points[:, 1] < front + 0.03 * slit.width
    is_plain = (is_seen & ((z > upper + margin) | (z < lower - margin))) | (away > 1.5 * slit.width)
    known = np.where(is_plain, np.sign(z - (upper + lower) / 2), np.nan)
    return matrices.fill_in(skin.smoothness, known)
