"""Cut the figure into the head's meshes, each with its textures."""

from typing import cast

import bpy  # noqa: F401  (mathutils exists only once bpy is imported)
import numpy as np
from mathutils.bvhtree import BVHTree
from PIL import Image
from scipy.spatial import KDTree

from facetalk_addon.arrays import Bools, Floats, Ints
from facetalk_addon.face.geometry import normals, smoothstep
from facetalk_addon.face.head.mesh import Bone, Head, MeshPart
from facetalk_addon.rigs import to_arkit

from . import textures
from .figure import Figure
from .mesh import distance_along, islands
from .paint import look_up
from .shirt import above_collar, shirt
from .skin import Features, packed_uvs, paint_skin
from .subdivide import subdivide

Images = dict[str, Image.Image]
STILL_M = 0.0002  # A shape that moves a part less than this is left off it.


def build(figure: Figure) -> tuple[Head, Images]:
    """Return the head, and its textures by file name."""
    sources = figure.sources
    skin, images = _skin(figure)
    parts = {"skin": skin, "eyes": _eyes(figure)}
    parts |= {name: _follower(figure, name) for name in ("teeth", "tongue", "lashes", "hair")}
    parts["shirt"] = shirt(figure.vertices, sources.quads[figure.body_faces], figure.joint("neck"))

    def in_mouth(name: str) -> tuple[Floats, Floats]:
        part = parts[name]
        depth = part.vertices[:, 1] - parts["teeth"].vertices[:, 1].min()
        if name == "teeth":  # The lower ones stand in the lips' shadow.
            depth = depth + 0.012 * (np.abs(part.shapes["jawOpen"]).max(axis=1) > 0.001)
        return part.uvs.reshape(-1, 4, 2), depth[part.corners].reshape(-1, 4)

    images |= {
        "eyes.jpg": textures.eye(),
        "teeth.jpg": textures.teeth(sources.texture("teeth", "teeth"), *in_mouth("teeth")),
        "tongue.jpg": textures.tongue(
            sources.texture("tongue", "tongue01_diffuse"), *in_mouth("tongue")
        ),
        "lashes.png": textures.lashes(sources.texture("lashes", "eyelashes01")),
        "hair.webp": textures.hair(sources.texture("hair", "short02_diffuse")),
    }
    parts |= {name: subdivide(parts[name]) for name in ("skin", "eyes", "tongue", "hair")}
    return Head(parts, _bones(figure)), images


def _bones(figure: Figure) -> tuple[Bone, ...]:
    def upright(name: str, parent: str | None, start: Floats, length: float) -> Bone:
        x, y, z = np.round(start, 5).tolist()
        return Bone(name, parent, (x, y, z), (x, y, round(z + length, 5)))

    # All point up, so that on each of them X is pitch, Y is yaw and Z is roll.
    neck, skull = figure.joint("neck"), figure.joint("head") + [0, 0.012, -0.012]
    return (
        upright("chest", None, neck * [1, 1, 0], neck[2]),
        upright("neck", "chest", neck, skull[2] - neck[2]),
        upright("head", "neck", skull, 0.17),
        upright("eye.L", "head", figure.joint("l-eye"), 0.02),
        upright("eye.R", "head", figure.joint("r-eye"), 0.02),
    )


def _skin_weights(figure: Figure) -> dict[str, Floats]:
    trunk = figure.sources.bone_weights("spine", "clavicle", "shoulder", "upperarm", "breast")
    # Skin at the collar stays with the chest, or it would come through the shirt.
    free = smoothstep(0.005, 0.05, above_collar(figure.vertices, figure.joint("neck")))
    neck = figure.sources.bone_weights("neck")
    head = np.clip(1 - trunk - neck, 0, 1) * free
    neck = np.clip(neck * free, 0, 1 - head)
    return {"chest": 1 - neck - head, "neck": neck, "head": head}


def _part(
    vertices: Floats,
    quads: Ints,
    uvs: Floats,
    weights: dict[str, Floats],
    shapes: dict[str, Floats],
) -> MeshPart:
    used, corners = np.unique(quads.ravel(), return_inverse=True)
    weights = {bone: w[used].clip(0, 1) for bone, w in weights.items() if w[used].max() > 0.001}
    shapes = {name: offsets[used] for name, offsets in shapes.items()}
    return MeshPart(
        vertices[used], corners, np.full(len(quads), 4), uvs.reshape(-1, 2), weights, shapes
    )


def _skin(figure: Figure) -> tuple[MeshPart, Images]:
    sources, vertices = figure.sources, figure.vertices
    height = above_collar(vertices, figure.joint("neck"))[sources.quads[figure.body_faces]]
    faces = figure.body_faces[height.max(axis=1) > -0.006]
    labels = islands(sources.quads[faces])
    faces = faces[labels == np.bincount(labels).argmax()]
    quads, uvs = sources.quads[faces], packed_uvs(sources.uv_indices[faces], sources.uvs)
    shapes = {name: figure.shapes[name] for name in to_arkit.SHAPES}
    part = _part(vertices, quads, uvs, _skin_weights(figure), shapes)
    for name, grid in ("upper_lip", figure.lips.upper), ("lower_lip", figure.lips.lower):
        part.regions[name] = np.searchsorted(np.unique(quads), grid)
    colour, finish = paint_skin(sources, vertices, faces, uvs, _features(figure, quads))
    return part, {"skin.jpg": colour, "skin_finish.jpg": finish}


def _features(figure: Figure, quads: Ints) -> Features:
    vertices, lips, used = figure.vertices, figure.lips, np.unique(quads)

    def from_ring(ring: int) -> Floats:
        return distance_along(vertices, quads, np.r_[lips.upper[ring], lips.lower[ring]]).clip(0, 1)

    eye = figure.joint("l-eye")
    eyeball = _eyes(figure).vertices
    radius = np.median(np.linalg.norm(eyeball[eyeball[:, 0] > 0] - eye, axis=1))
    mirrored = np.c_[np.abs(vertices[:, 0]), vertices[:, 1:]]
    socket = used[np.linalg.norm(mirrored[used] - eye, axis=1) < radius + 0.0006]
    nose = vertices[used[np.argmin(vertices[used, 1])]]
    return Features(
        eye=eye,
        mouth=vertices[lips.upper[2, lips.upper.shape[1] // 2]],
        nose=nose,
        behind_lips_m=np.where(from_ring(3) < from_ring(1), from_ring(2), 0),
        from_eye_m=distance_along(vertices, quads, socket).clip(0, 1),
        under_hair=_under_hair(figure),
        hollow=_hollows(
            vertices,
            quads,
            (np.linalg.norm(vertices - nose, axis=1) < 0.032) & (vertices[:, 2] > nose[2] - 0.016)
            | (mirrored[:, 0] > 0.06),
        ),
    )


def _under_hair(figure: Figure) -> Floats:
    """Return how far hair covers each vertex. Dark scalp there hides the gaps between strands."""
    proxy = figure.sources.proxy("hair")
    alpha = figure.sources.texture("hair", "short02_diffuse").getchannel("A")
    points = (proxy.follow(figure.vertices) + proxy.offsets)[proxy.quads].reshape(-1, 3)
    cover = look_up(alpha, proxy.uvs.reshape(-1, 2))
    distance, nearest = KDTree(points).query(figure.vertices, k=12)
    ears = np.zeros(len(figure.vertices))
    corner_uvs = figure.sources.uvs[figure.sources.uv_indices]
    ears[figure.sources.quads] = look_up(figure.sources.mask("ears"), corner_uvs)
    near = smoothstep(0.022, 0.012, distance[:, 0]) * (1 - ears)
    return smoothstep(0.7, 1, cover[nearest].mean(axis=1)) * near


def _hollows(vertices: Floats, quads: Ints, where: Bools, rays: int = 200) -> Floats:
    """Return how hidden from the light each vertex is, in the nostrils and the ears."""
    tree = cast(BVHTree, BVHTree.FromPolygons(vertices.tolist(), quads.tolist()))
    scatter = np.random.default_rng(0).normal(size=(rays, 3))
    scatter /= np.linalg.norm(scatter, axis=1, keepdims=True)
    outward, hidden = normals(vertices, quads), np.zeros(len(vertices))
    for index in np.intersect1d(np.flatnonzero(where), quads):
        start = vertices[index] + 0.0002 * outward[index]
        hits = (tree.ray_cast(start, ray, 0.025)[0] for ray in scatter + outward[index])
        hidden[index] = np.mean([hit is not None for hit in hits])
    return smoothstep(0.35, 0.9, hidden)


def _eyes(figure: Figure) -> MeshPart:
    """Return the eyeballs' outer shells. A painted iris looks wet in any engine, unrefracted."""
    proxy = figure.sources.proxy("eyes")
    vertices = proxy.follow(figure.vertices) + proxy.offsets
    quads = proxy.quads[
        (proxy.uvs[..., 0].min(axis=1) > 0.85) & (proxy.uvs[..., 1].max(axis=1) < 0.15)
    ]
    left = vertices[:, 0] > 0
    centres = np.where(left[:, None], figure.joint("l-eye"), figure.joint("r-eye"))
    uvs = (vertices - centres)[:, [0, 2]] / textures.EYE_SPAN_M + 0.5
    return _part(vertices, quads, uvs[quads], {"eye.L": left * 1.0, "eye.R": ~left * 1.0}, {})


def _follower(figure: Figure, name: str) -> MeshPart:
    """Return a part that follows the base mesh, with the shapes that move it."""
    proxy = figure.sources.proxy(name)
    vertices = proxy.follow(figure.vertices) + proxy.offsets
    shapes = {shape: proxy.follow(offsets) for shape, offsets in figure.shapes.items()}
    shapes = {
        shape: offsets for shape, offsets in shapes.items() if np.abs(offsets).max() > STILL_M
    }
    weights = {"head": np.ones(len(vertices))}
    return _part(vertices, proxy.quads, proxy.uvs, weights, {} if name == "hair" else shapes)
