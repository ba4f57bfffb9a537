"""Paint the brows' hairs on the skin, and make the shapes that move them.

The stock brows lie almost on the lids, and the stock shapes squash them more than they move them.
"""

import numpy as np
from PIL import Image, ImageDraw

from facetalk_addon.arrays import Floats
from facetalk_addon.face.geometry import smoothstep

from .paint import look_up

# From the inner end to the tail, in millimetres: out from the nose, above the eye, and thickness.
OUTLINE_MM = np.array(
    [(9.5, 14, 7), (16, 15, 8.5), (28, 17.2, 8), (41, 18.5, 6.6), (50, 16.5, 4.4), (57, 11.5, 1.6)]
)
HAIRS, PIXELS_PER_MM, CANVAS_MM = 950, 24, (140, 40)


def cover(points: Floats, eye: Floats) -> Floats:
    """Return how much of the skin at each point is under hairs, from 0 to 1."""
    canvas = Image.new("L", (CANVAS_MM[0] * PIXELS_PER_MM, CANVAS_MM[1] * PIXELS_PER_MM))
    pen, rng = ImageDraw.Draw(canvas), np.random.default_rng(3)
    for side in np.repeat((-1, 1), HAIRS):
        hair = _hair(rng) * (side, -1) + (CANVAS_MM[0] / 2, CANVAS_MM[1])
        pen.line((hair * PIXELS_PER_MM).ravel().tolist(), int(rng.uniform(150, 255)), 3)
    uvs = (points[..., [0, 2]] - (0, eye[2])) * 1000 / CANVAS_MM + (0.5, 0)
    return look_up(canvas.reduce(4), uvs) * (points[..., 1] < eye[1] + 0.02)


def _hair(rng: np.random.Generator) -> Floats:
    """Return one hair's points. Hairs stand at the inner end, and lie outward further on."""
    out, height, thickness = OUTLINE_MM.T
    x = out[0] + (out[-1] - out[0] - 2) * rng.beta(1.35, 1.6)
    across = np.clip(rng.normal(0, 0.27), -0.62, 0.62)
    root = np.array([x, np.interp(x, out, height) + (across - 0.1) * np.interp(x, out, thickness)])
    lean = np.interp(x, (9, 15, 24, 42, 56), (85, 48, 22, -2, -36)) - 38 * across + rng.normal(0, 6)
    angles = np.radians(lean - np.arange(4) * 5)
    steps = np.c_[np.cos(angles), np.sin(angles)] * rng.uniform(0.7, 1.3)
    return root + np.cumsum(steps, axis=0) - steps[0]


def shapes(vertices: Floats, eye: Floats) -> dict[str, Floats]:
    """Return the brows' shapes. A brow slides whole, and the lid and forehead take the stretch."""
    x, y, z = (vertices - (0, *eye[1:])).T
    from_eye = np.hypot(np.hypot(np.abs(x) - eye[0], y), z)
    bridge = smoothstep(0.02, 0.006, np.abs(x))
    lifts = smoothstep(0.001, 0.014, z + bridge * 0.5 * (0.014 - z)) * smoothstep(0.09, 0.025, z)
    slides = lifts * smoothstep(0.045, 0.005, y) * smoothstep(0.0165, 0.0245, from_eye)
    inner = slides * smoothstep(0.052, 0.01, np.abs(x))
    found = {"browInnerUp": np.outer(inner, (0, 0.0008, 0.0095))}
    for side, sign in ("Left", 1), ("Right", -1):
        out = sign * x
        own = slides * smoothstep(0.08, 0.052, out)
        arch = own * smoothstep(-0.008, 0.04, out)
        found[f"browOuterUp{side}"] = np.outer(arch, (0, 0.001, 0.009))
        knit = own * smoothstep(-0.01, 0.01, out) * smoothstep(0.066, 0.016, out)
        inward = knit * smoothstep(0, 0.014, out)
        found[f"browDown{side}"] = np.outer(knit, (0, -0.0015, -0.0075)) + np.outer(
            inward, (-sign * 0.0045, -0.0012, 0)
        )
    return found
