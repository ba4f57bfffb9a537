"""Build the whole MakeHuman figure, with the reference head's identity and corrected shapes."""

from dataclasses import dataclass

import numpy as np

from facetalk_addon.arrays import Floats, Ints
from facetalk_addon.face.geometry import rotate_points, smoothstep
from facetalk_addon.rigs import to_arkit

from . import brows
from .lips import Lips, calibrate
from .sources import Sources

IDENTITY = {
    "macrodetails/caucasian-male-young": 0.45,
    "macrodetails/african-male-young": 0.15,
    "macrodetails/asian-male-young": 0.12,
    "macrodetails/caucasian-female-young": 0.28,
    "head/head-oval": 0.3,
    "chin/chin-prominent-incr": 0.25,
    "chin/chin-width-incr": 0.2,
    "cheek/l-cheek-bones-incr": 0.25,
    "cheek/r-cheek-bones-incr": 0.25,
    "mouth/mouth-angles-up": 0.35,
    "mouth/mouth-scale-horiz-incr": 0.25,
    "mouth/mouth-lowerlip-volume-incr": 0.2,
}
BUST_BELOW_NECK_M = 0.185
ARMS_DOWN_RAD = 0.5
# The stock teeth stand 7 mm behind the lips and above their line, where speech never shows them.
MOUTH_MOVES_M = {
    "helper-upper-teeth": (0, -0.0038, -0.003),
    "helper-lower-teeth": (0, -0.002, -0.0043),
    "helper-tongue": (0, -0.002, -0.003),
}


@dataclass(frozen=True)
class Figure:
    sources: Sources
    vertices: Floats
    body_faces: Ints
    shapes: dict[str, Floats]
    lips: Lips

    def joint(self, name: str) -> Floats:
        return self.vertices[self.sources.group(f"joint-{name}")].mean(axis=0)


def build_figure(sources: Sources) -> Figure:
    vertices = sources.vertices + sum(w * sources.identity(name) for name, w in IDENTITY.items())
    vertices -= vertices[sources.group("joint-neck")].mean(axis=0) - [0, 0, BUST_BELOW_NECK_M]
    for side, sign in ("L", 1), ("R", -1):
        shoulder = vertices[sources.group(f"joint-{side.lower()}-shoulder")].mean(axis=0)
        arm = sources.bone_weights("upperarm", "lowerarm", "wrist", "finger", "metacarpal")
        arm = arm * (sign * vertices[:, 0] > 0)
        vertices = rotate_points(vertices, shoulder, 1, sign * ARMS_DOWN_RAD * arm)
    for group, move in MOUTH_MOVES_M.items():
        vertices[sources.group(group)] += move

    body_faces = np.flatnonzero(sources.quads.max(axis=1) <= sources.group("body").max())
    shapes = {name: sources.face_unit(name) for name in to_arkit.SHAPES}
    shapes |= _tongue_shapes(sources, vertices)
    eye = vertices[sources.group("joint-l-eye")].mean(axis=0)
    shapes |= brows.shapes(vertices, eye)
    shapes |= {name: 1.7 * shapes[name] for name in shapes if name.startswith("noseSneer")}
    squeezing = [
        name for name in shapes if name.startswith(("eyeSquint", "cheekSquint", "noseSneer"))
    ]
    shapes |= {name: _over_the_eye(vertices, shapes[name], eye) for name in squeezing}
    shapes |= {name: 1.8 * shapes[name] for name in shapes if name.startswith("eyeLookDown")}
    lips = Lips(vertices, sources.quads[body_faces])
    vertices, shapes = calibrate(lips, vertices, shapes, _incisor_edge(sources, vertices))
    return Figure(sources, vertices, body_faces, shapes, lips)


def _over_the_eye(vertices: Floats, offsets: Floats, left_eye: Floats) -> Floats:
    """Return offsets less their push into the eyeball, which the stock squints and sneer have."""
    arm = vertices - left_eye * np.where(vertices[:, :1] < 0, [-1, 1, 1], 1)
    radius = np.linalg.norm(arm, axis=1, keepdims=True)
    inward = np.minimum(np.sum(offsets * arm, axis=1, keepdims=True) / radius, 0)
    return offsets - arm / radius * inward * smoothstep(0.03, 0.02, radius)


def _incisor_edge(sources: Sources, vertices: Floats) -> Floats:
    """Return the middle of the upper front teeth's edge."""
    proxy = sources.proxy("teeth")
    teeth = proxy.follow(vertices) + proxy.offsets
    upper = np.isin(proxy.anchors[:, 0], sources.group("helper-upper-teeth"))
    front = teeth[upper & (np.abs(teeth[:, 0]) < 0.007)]
    return front[np.argsort(front[:, 2])[:8]].mean(axis=0)


def _tongue_shapes(sources: Sources, vertices: Floats) -> dict[str, Floats]:
    """Return tongue shapes that go over the lower teeth and lip. The stock one goes through."""
    tongue = sources.group("helper-tongue")
    from_tip = vertices[tongue, 1] - vertices[tongue, 1].min()
    out, up = np.zeros_like(vertices), np.zeros_like(vertices)
    out[tongue] = np.outer(smoothstep(0.085, 0.01, from_tip), [0, -0.038, 0])
    out[tongue, 2] += 0.012 * smoothstep(0.024, 0, from_tip) - 0.004 * smoothstep(
        0.07, 0.02, from_tip
    )
    out[tongue, 0] -= 0.3 * vertices[tongue, 0] * smoothstep(0.05, 0.02, from_tip)
    up[tongue] = np.outer(smoothstep(0.03, 0, from_tip), [0, -0.008, 0.0135])
    return {"tongueOut": out, "tongueUp": up}
