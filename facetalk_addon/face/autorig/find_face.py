"""Find a face on a surface that may lie any way round, and the space in which it stands upright."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np
from PIL import Image

from ...arrays import Floats
from ..detection import detector
from ..geometry import lengths, transform_points
from ..head.landmarks import LANDMARKS
from ..skin.reference_flesh import cage
from .front_render import FrontRender, render_front
from .triangles import TriangleMesh

Landmarks3D = dict[str, Floats]
FACE_CENTRE = np.array([0, -0.12, 0.297])  # Its middle, on the reference head.
_CLOSE_M, _CLOSE_PX, _SEARCH_PX = 0.3, 420, 200
_ZOOMS = (0.3, 0.6)  # Of the height: views of the top, where a body has its head.
_MAX_MISFIT_M = 0.014  # Against the reference head. Past it, the detector saw a face in a flat.
_INWARD = {"chin": (0, 0.003), "temple": (-0.005, 0), "jaw": (-0.005, 0)}  # Off the outline.
_STEADY = ("eye", "nose", "nostril", "mouth", "lip_", "forehead", "chin", "brow", "cheek")


def reference_landmarks(names: Sequence[str]) -> Floats:
    return cage()[0][[LANDMARKS[name].vertex for name in names]]


def head_space(landmarks: Mapping[str, Floats]) -> Floats:
    """Return the similarity transform that best aligns landmarks with the reference head's."""
    names = [name for name in landmarks if name.startswith(_STEADY)]
    reference, given = reference_landmarks(names), np.array([landmarks[name] for name in names])
    centred, wanted = given - given.mean(axis=0), reference - reference.mean(axis=0)
    u, _, vt = np.linalg.svd(wanted.T @ centred)
    rotation = u @ np.diag([1, 1, np.linalg.det(u @ vt)]) @ vt
    matrix = np.eye(4)
    matrix[:3, :3] = rotation * np.linalg.norm(wanted) / max(float(np.linalg.norm(centred)), 1e-30)
    matrix[:3, 3] = reference.mean(axis=0) - matrix[:3, :3] @ given.mean(axis=0)
    return matrix


def misfit(landmarks: Mapping[str, Floats]) -> float:
    """Return the landmarks' mean distance from the reference head's, in metres, once aligned."""
    names = [name for name in landmarks if name.startswith(_STEADY)]
    moved = transform_points(np.array([landmarks[name] for name in names]), head_space(landmarks))
    return float(lengths(moved - reference_landmarks(names)).mean())


def detect_landmarks(surface: TriangleMesh, hints: Sequence[Floats] = ()) -> Landmarks3D | None:
    """Find the face's landmarks, or None. `hints` are rotations that may stand it upright."""
    for rotation in _candidate_rotations(surface.points[surface.used], hints):
        matrix = np.eye(4)
        matrix[:3, :3] = rotation
        for render in _search_views(surface.transform(matrix)):
            rough = _detect_in_render(render, matrix)
            if rough and (landmarks := _refine_landmarks(surface, rough)):
                return landmarks
    return None


def _candidate_rotations(points: Floats, hints: Sequence[Floats]) -> Iterator[Floats]:
    """Yield rotations to try: none, the hints, then along the world's axes and the mesh's."""
    axes = [sign * axis for axis in np.eye(3)[[2, 1, 0]] for sign in (1, -1)]
    square = [np.array([np.cross(back, up), back, up]) for up, back in product(axes, axes)]
    square = [rotation for rotation in square if rotation[0].any()]
    own = np.linalg.eigh(np.cov(points.T))[1].T
    own[0] *= np.linalg.det(own)
    tried: list[Floats] = []
    for rotation in (np.eye(3), *hints, *square, *(rotation @ own for rotation in square)):
        if all(np.trace(rotation @ other.T) < 2.85 for other in tried):  # Over 22 degrees apart.
            tried.append(rotation)
            yield rotation


def _search_views(surface: TriangleMesh) -> Iterator[FrontRender]:
    """Yield renders of the whole mesh, and then closer ones of its top."""
    points = surface.points[surface.used]
    low, high = points.min(axis=0), points.max(axis=0)
    yield render_front(surface, (low + high) / 2, 1.1 * (high - low)[::2].max() + 1e-30, _SEARCH_PX)
    height = (high - low)[2]
    for side in height * np.array(_ZOOMS) if height > 0 else ():
        top = points[points[:, 2] > high[2] - side / 2]
        centre = np.array([np.median(top[:, 0]), 0, high[2] - 0.45 * side])
        yield render_front(surface, centre, side, _SEARCH_PX)


def _refine_landmarks(surface: TriangleMesh, landmarks: Landmarks3D) -> Landmarks3D | None:
    """Detect again in renders from ever more nearly straight ahead; None if it was no face."""
    for _ in range(3):
        matrix = head_space(landmarks)
        render = render_front(surface.transform(matrix), FACE_CENTRE, _CLOSE_M, _CLOSE_PX)
        if (found := _detect_in_render(render, matrix, is_upright=True)) is None:
            return None
        landmarks = found
    return landmarks if misfit(landmarks) < _MAX_MISFIT_M else None


def _detect_in_render(
    render: FrontRender, matrix: Floats, *, is_upright: bool = False
) -> Landmarks3D | None:
    """Detect landmarks in a render, project them onto the mesh, and undo `matrix`."""
    picture = Image.fromarray(render.shade())
    candidates = detector.detect_candidates(picture)[:2]
    faces = (detector.find_landmarks(picture, each) for each in candidates)
    if (face := next((face for face in faces if face is not None), None)) is None:
        return None
    numbers = {name: mark.detected for name, mark in LANDMARKS.items() if mark.detected is not None}
    pixels = face[list(numbers.values()), :2]
    for row, name in enumerate(numbers if is_upright else ()):
        x, z = _INWARD.get(name.partition(".")[0], (0, 0))
        pixels[row] += np.array([-x if name.endswith(".R") else x, -z]) / render.pixel
    points = render.unproject(pixels)
    # A ray may hit hair, or fall through the mouth. The detector's own depths tell when.
    guessed = face[list(numbers.values()), 2] * render.pixel
    guessed += np.median(points[:, 1] - guessed)
    is_astray = np.abs(points[:, 1] - guessed) > 0.3 * np.ptp(points[:, 0])
    points[is_astray, 1] = guessed[is_astray]
    return dict(zip(numbers, transform_points(points, np.linalg.inv(matrix)), strict=True))
