"""Derive facetalk_addon/assets/photos/prior.npz: how heads vary, and where the detector looks.

Run it with the Python of the test environment. It needs the downloads of build_head.py.
"""

import os
import re
import sys
import tempfile
import zipfile
from pathlib import Path

import bpy
import numpy as np
from build_head import CACHE
from head.figure import IDENTITY, Figure, build_figure
from head.mesh import limit_surface
from head.paint import look_up
from head.sources import WHEEL, Sources
from PIL import Image
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from facetalk_addon.arrays import Floats, Ints
from facetalk_addon.blender.data.typed import camera_data, current_scene
from facetalk_addon.blender.head.add_head import build_head
from facetalk_addon.blender.render import engines
from facetalk_addon.face.detection.detector import find_faces
from facetalk_addon.face.geometry import normals, smoothstep
from facetalk_addon.face.head.landmarks import LANDMARKS
from facetalk_addon.face.head.mesh import reference_head
from facetalk_addon.face.raster import visible_vertices
from facetalk_addon.face.reshape.deform import reshape_head
from facetalk_addon.face.reshape.eyes_and_lids import seat_lids
from facetalk_addon.face.reshape.shape_prior import FILE, STEP_M
from facetalk_addon.face.skin import reference_flesh
from facetalk_addon.face.skin.reference_flesh import mouth_lining

MODES = 130
# How much of each target a typical person has: one standard deviation.
SPREADS = {
    r"macrodetails/(african|asian|caucasian)-(fe)?male-young": 0.45,
    r"macrodetails/(african|asian|caucasian)-(fe)?male-old": 0.15,
    r"macrodetails/universal-(fe)?male-young-averagemuscle-m..weight": 0.4,
    r"head/head-(scale|back|fat|age).*": 0.22,
    r"head/head-(?!trans|angle).*": 0.2,
    r"neck/(neck-(double|scale-[dh]|back)|measure-neck-circ).*": 0.3,
    r"ears/l-ear-(?!shape-(pointed|triangle)).*": 0.35,
    r"eyes/l-eye-(?!push).*": 0.25,
    r"(nose|mouth|chin|forehead|eyebrows)/.*|cheek/l-.*": 0.27,
}
BUMP_M, BUMP_HEIGHT_M = 0.015, 0.001
HEADS, VIEW_M, VIEW_PX, VIEW_Z = 16, 0.36, 800, 0.3  # The renders that the detector is shown.


def modes_of(whole: Figure, cage_ids: Ints) -> tuple[Floats, Floats]:
    """Return the targets' principal components, and the mix of them that gives an average head.

    Each is one standard deviation long. The reference head, their origin, is not itself average.
    """
    rest = reference_flesh.cage()[0]
    smooth = limit_surface(whole.sources.quads[whole.body_faces], len(whole.vertices))
    own = sum(
        share * whole.sources.identity(name) for name, share in IDENTITY.items() if "macro" in name
    )
    names = zipfile.ZipFile(CACHE / WHEEL).namelist()
    targets = [found[1] for n in names if (found := re.search(r"mpfb2/targets/(.*)\.target", n))]
    rows, average = [], []
    for name in targets:
        if spread := next((s for form, s in SPREADS.items() if re.fullmatch(form, name)), None):
            offsets = whole.sources.identity(name)
            if "/l-" in name:
                offsets = offsets + whole.sources.identity(name.replace("/l-", "/r-"))
            if re.search("african|asian|caucasian", name):
                offsets = offsets - own
            if name.startswith("macro"):
                offsets = _keep_face_in_place(whole.vertices, offsets, cage_ids[rest[:, 1] < -0.1])
            is_ancestry = re.fullmatch(next(iter(SPREADS)), name)
            average.append((1 / 6 if is_ancestry else -IDENTITY.get(name, 0)) / spread)
            offsets = spread * offsets
            offsets += whole.lips.closing_offsets(whole.vertices + offsets)
            rows.append((smooth @ offsets)[cage_ids])
    chest = reference_head().parts["skin"].weights["chest"][: len(rest), None]
    bumps = _bumps(rest)
    moves, average = np.r_[rows, bumps], average + [0.0] * len(bumps)
    corners = [each.vertex for name, each in LANDMARKS.items() if name.startswith("eye")]
    moves -= moves[:, corners].mean(axis=1, keepdims=True)  # The eyes stay,
    moves *= smoothstep(1, 0, chest)  # and so does the collar.
    mixes, sizes, shapes = np.linalg.svd(moves.reshape(len(moves), -1), full_matrices=False)
    modes = (sizes[:MODES, None] * shapes[:MODES]).reshape(MODES, -1, 3)
    return modes, np.array(average) @ mixes[:, :MODES]


def _bumps(rest: Floats) -> Floats:
    """Return mirrored swellings all over the face, for flesh that no target moves by itself."""
    fine = [each.vertex for each in LANDMARKS.values() if each.part in ("eyes", "mouth")]
    outward = normals(rest, reference_flesh.cage()[1])
    outward *= smoothstep(0.008, 0.025, KDTree(rest[fine]).query(rest)[0])[:, None]
    outward[mouth_lining()] = 0
    outward = _smooth(rest, outward)
    face = np.setdiff1d(np.flatnonzero((rest[:, 0] > 0) & (rest[:, 1] < -0.06)), mouth_lining())
    centres = rest[face[np.unique(rest[face] // (1.5 * BUMP_M), axis=0, return_index=True)[1]]]
    apart = cdist(centres, np.c_[np.abs(rest[:, 0]), rest[:, 1:]])
    return BUMP_HEIGHT_M * np.exp(-0.5 * (apart / BUMP_M) ** 2)[..., None] * outward


def _smooth(points: Floats, values: Floats) -> Floats:
    """Blur values over nearby points, so that a fold swells whole and its sides do not cross."""
    shares = np.exp(-0.5 * cdist(points, points, "sqeuclidean") / (BUMP_M / 4) ** 2)
    return shares @ values / shares.sum(axis=1, keepdims=True)


def _keep_face_in_place(vertices: Floats, offsets: Floats, face: Ints) -> Floats:
    """Return a whole-body target's offsets, corrected to keep the face's place and size."""
    old, new = vertices[face], (vertices + offsets)[face]
    scale = np.sqrt(old.var(axis=0).sum() / new.var(axis=0).sum())
    return (vertices + offsets - new.mean(axis=0)) * scale + old.mean(axis=0) - vertices


def detect_points(cage: Floats) -> Floats:
    """Render the head in this shape, and return X and Z of the points that the detector finds."""
    bpy.ops.wm.read_homefile(use_empty=True)
    scene = current_scene()
    build_head(reshape_head(cage), "Head", (0, 0, 0), studio=True, scene=scene)
    engines.set_up(scene, "workbench")
    assert scene.camera
    camera = camera_data(scene.camera)
    camera.type, camera.ortho_scale = "ORTHO", VIEW_M
    scene.camera.location, scene.camera.rotation_euler = (0, -1, VIEW_Z), (np.pi / 2, 0, 0)
    scene.render.resolution_x = scene.render.resolution_y = VIEW_PX
    with tempfile.TemporaryDirectory() as folder:
        scene.render.filepath = str(Path(folder, "head.png"))
        bpy.ops.render.render(write_still=True)
        image = np.asarray(Image.open(scene.render.filepath).convert("RGB"))
    return (find_faces(image)[0] / VIEW_PX - 0.5) * [VIEW_M, -VIEW_M] + [0, VIEW_Z]


def anchors_of(modes: Floats, ears: Floats) -> tuple[Ints, Floats]:
    """Return a vertex for each of the detector's points, and the point's usual offset from it."""
    rest, quads = reference_flesh.cage()
    draws = 0.7 * np.random.default_rng(0).normal(size=(HEADS // 2, MODES))
    cages = [seat_lids(rest + np.tensordot(draw, modes, 1)) for draw in np.r_[draws, -draws]]
    found = np.mean([detect_points(cage) for cage in cages], axis=0)
    twins = linear_sum_assignment(cdist(found, found * [-1, 1], "sqeuclidean"))[1]
    found = (found + found[twins] * [-1, 1]) / 2
    # Beyond the jaw's edge lies the neck, which is no part of the face.
    is_face = (rest[:, 1] < -0.068) & (rest[:, 2] > 0.209 + 0.75 * (rest[:, 1] + 0.125))
    is_face &= visible_vertices(rest[:, [0, 2]] * 2000.0, rest[:, 1], quads) & (ears < 0.1)
    is_face &= normals(rest, quads)[:, 1] < 0.05
    face = np.setdiff1d(np.flatnonzero(is_face), mouth_lining())
    vertices = face[KDTree(rest[face][:, [0, 2]]).query(found)[1]]
    return vertices, np.insert(found - rest[vertices][:, [0, 2]], 1, 0, axis=1)


def main() -> None:
    whole = build_figure(Sources(CACHE))
    quads = whole.sources.quads[whole.body_faces]
    body = np.unique(quads)
    smooth = limit_surface(quads, len(whole.vertices)) @ whole.vertices
    cage_ids = body[KDTree(smooth[body]).query(reference_flesh.cage()[0])[1]]
    ears = np.zeros(len(whole.vertices))
    uvs = whole.sources.uvs[whole.sources.uv_indices]
    ears[whole.sources.quads] = look_up(whole.sources.mask("ears"), uvs)
    modes, average = modes_of(whole, cage_ids)
    vertices, offsets = anchors_of(modes, ears[cage_ids])
    left = reference_flesh.cage()[0][:, 0] > -1e-6  # The right half is its mirror image.
    np.savez_compressed(
        FILE,
        modes=np.rint(modes[:, left] / STEP_M).astype(np.int16).transpose(0, 2, 1),
        average=average,
        anchors=vertices.astype(np.int16),
        offsets=offsets.astype(np.float32),
        ears=ears[cage_ids].astype(np.float16),
    )


if __name__ == "__main__":
    main()
    sys.stdout.flush()
    os._exit(0)  # The bpy module can hang while Python shuts it down.
