"""Everything that is measured on a head before it is touched."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...arrays import Bools, Floats
from ...errors import InputError
from ..geometry import lengths, split_quads, transform_points
from ..head.landmarks import ESSENTIAL
from ..skin.reference_flesh import behind_rim, cage
from . import islands, slits, trace_slits
from .find_face import FACE_CENTRE, Landmarks3D, head_space
from .front_render import render_front
from .slits import Slit
from .triangles import TriangleMesh
from .wrap_cage import wrap

_OFF_SKIN_M, _NARROWEST_M, _HIDDEN_M = 0.012, 0.006, 0.025
_DEPTHS = (2.5, 1.3, 1.3)  # Of each opening, in its widths.
_REQUIRED = tuple(name for name in ESSENTIAL if not name.startswith(("ear", "forehead")))


@dataclass(frozen=True, eq=False)
class HeadMeasurements:
    """A head's landmarks, openings and cage, in a space where it matches the reference head."""

    space: Floats  # From the world into that.
    landmarks: Landmarks3D
    slits: tuple[Slit, ...]  # The mouth, the left eye and the right.
    eyeballs: tuple[Floats | None, ...]  # The centre and radius of each eyeball that it has.
    cage: Floats
    is_inside_out: bool

    def cavity(self, skin: TriangleMesh, opening: int) -> Bools:
        """Return a mask of the skin inside the mouth, or inside an eye's socket."""
        whole = TriangleMesh(self.cage, split_quads(cage()[1]))
        outside = whole.subset(~np.any([behind_rim(n, 1) for n in range(len(self.slits))], axis=0))
        return islands.find_cavity(skin, self.slits[opening], outside, _DEPTHS[opening])


def space_of(landmarks: Landmarks3D) -> Floats:
    """Return the matrix from the world to the head's space; refuse if landmarks are missing."""
    if missing := [name for name in _REQUIRED if name not in landmarks]:
        raise InputError(f"The landmarks lack {', '.join(missing)}. Place those too.")
    return head_space(landmarks)


def measure(surface: TriangleMesh, landmarks: Landmarks3D) -> HeadMeasurements:
    """Check the landmarks, trace the mouth and eyes, and wrap the cage round the head."""
    space = space_of(landmarks)
    surface = surface.transform(space)
    landmarks = {name: transform_points(point, space) for name, point in landmarks.items()}
    _check_landmarks(surface, landmarks)
    is_skin = islands.find_skin(surface, landmarks)
    skin = surface.subset(is_skin)
    render = render_front(skin, FACE_CENTRE, 0.12, 48)
    eyes = np.array([landmarks[name] for name in _REQUIRED if name.startswith("eye")])
    if np.median(eyes[:, 1] - render.sample(render.depth, render.to_pixels(eyes))) > _HIDDEN_M:
        raise InputError(
            "The landmarks face into the head. Swap each .L with its .R: .L is the head's own left."
        )
    is_inside_out = bool(np.nanmedian(render.interpolate(skin.normals[:, 1])) > 0)
    skin = skin.flip() if is_inside_out else skin
    mouth = slits.guess_slit(landmarks, 0)
    has_teeth = not np.isnan(islands.jaw_weights(surface, is_skin, mouth)).all()
    found, balls = [trace_slits.trace_mouth(skin, mouth, has_teeth=has_teeth)], []
    for guess in slits.guess_slit(landmarks, 1), slits.guess_slit(landmarks, 2):
        is_ball = islands.find_eyeball(surface, is_skin, guess)
        ball = surface.subset(is_ball) if is_ball.any() else None
        found.append(trace_slits.trace_eye(skin, ball, guess))
        balls.append(islands.fit_sphere(ball, found[-1]) if ball else None)
    wrapped = wrap(skin, landmarks, found)
    return HeadMeasurements(space, landmarks, tuple(found), tuple(balls), wrapped, is_inside_out)


def _check_landmarks(surface: TriangleMesh, landmarks: Landmarks3D) -> None:
    order = ("eye_outer.R", "eye_inner.R", "eye_inner.L", "eye_outer.L")
    for one, other in (*pairwise(order), ("mouth_corner.R", "mouth_corner.L")):
        if landmarks[other][0] - landmarks[one][0] < _NARROWEST_M:
            raise InputError(
                f"The landmarks {one} and {other} are swapped, or on one spot. Move them: .L is "
                "the head's own left."
            )
    points = np.array([landmarks[name] for name in _REQUIRED])
    away = lengths(surface.nearest(points)[2] - points)
    if away.max() > _OFF_SKIN_M or away.mean() > _OFF_SKIN_M / 3:
        raise InputError(
            f"The landmark {_REQUIRED[away.argmax()]} is far from the mesh. Put it on the skin, or "
            "use the landmarks of this head, as it stands now."
        )
