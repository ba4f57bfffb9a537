"""Measure the fit to photos against known truth: a mesh of a head, rendered from front and side.

    python scripts/score_photos.py HEAD.glb

The head must look along -Y, with Z up. Run it with the Python of the test environment.
"""

import os
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import cast

import bpy
import numpy as np
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector
from mathutils.bvhtree import BVHTree
from scipy.spatial.transform import Rotation

from facetalk_addon.arrays import Floats
from facetalk_addon.blender.data.typed import camera_data, current_scene, mesh_data
from facetalk_addon.blender.render import engines
from facetalk_addon.face.head.landmarks import LANDMARKS
from facetalk_addon.face.head.mesh import skin_quads
from facetalk_addon.face.photos.fit_photos import PhotoFit, fit_photos
from facetalk_addon.face.photos.imaging.cameras import FRONT, Camera
from facetalk_addon.face.photos.imaging.head_crop import Photo
from facetalk_addon.face.photos.imaging.skin_surface import SkinSurface, zones
from facetalk_addon.face.reshape.shape_prior import prior
from facetalk_addon.formats.images.read_photo import read_photo

EYES_MM = 63.0
DISTANCE = 3.2  # Of the cameras, in heights of the mesh.
FRAME = 0.96  # What they show, likewise.
EYE_CORNERS = [each.vertex for name, each in LANDMARKS.items() if name.startswith("eye")]


@dataclass(frozen=True)
class Truth:
    """The true surface of a head, and the cameras that photograph it."""

    tree: BVHTree
    cameras: list[bpy.types.Object]  # The front one, and the one on its left.

    def nearest(self, points: Floats) -> Floats:
        """Return the point of the surface that is nearest to each of these."""
        return np.array([self.tree.find_nearest(point)[0] for point in points])

    def photos(self, size: int) -> list[Photo]:
        """Render a square photo from each camera."""
        scene, made = current_scene(), []
        scene.render.resolution_x = scene.render.resolution_y = size
        with tempfile.TemporaryDirectory() as folder:
            scene.render.filepath = str(Path(folder, "view.png"))
            for scene.camera in self.cameras:
                bpy.ops.render.render(write_still=True)
                made.append(read_photo(Path(scene.render.filepath)))
        return made

    def pixel(self, view: int, point: Floats, size: int) -> tuple[float, float]:
        """Return where a point shows in the photo of one view."""
        seen = world_to_camera_view(current_scene(), self.cameras[view], Vector(point.tolist()))
        return seen.x * size, (1 - seen.y) * size

    def under(self, pixel: Floats, size: int) -> Floats:
        """Return the point of the surface that a pixel of the front photo shows."""
        x, y = (pixel / size - 0.5) * FRAME / DISTANCE
        return np.array(self.tree.ray_cast(self.cameras[0].location, (x, 1, -y))[0])


def load_truth(path: Path) -> Truth:
    """Import a head into an empty scene, and add the cameras."""
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=str(path))
    scene = current_scene()
    meshes = (thing for thing in scene.objects if thing.type == "MESH")
    head = max(meshes, key=lambda thing: len(mesh_data(thing).vertices))
    points = np.array([head.matrix_world @ vertex.co for vertex in mesh_data(head).vertices])
    engines.set_up(scene, "workbench")
    scene.world = bpy.data.worlds.new("Wall")
    scene.world.color = (0.2, 0.26, 0.3)
    height = np.ptp(points[:, 2])
    aim = Vector((0, -0.06 * height, points[:, 2].max() - 0.35 * height))
    cameras = []
    for toward in Vector((0, -1, 0)), Vector((1, 0, 0)):
        cameras.append(camera := bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera")))
        scene.collection.objects.link(camera)
        camera.location = aim + toward * DISTANCE * height
        camera.rotation_euler = toward.to_track_quat("Z", "Y").to_euler()
        camera_data(camera).lens = camera_data(camera).sensor_width * DISTANCE / FRAME
    faces = [list(face.vertices) for face in mesh_data(head).polygons]
    tree = BVHTree.FromPolygons(points.tolist(), faces)  # The stub says that this returns None.
    return Truth(cast(BVHTree, tree), cameras)


@cache
def face_areas() -> Floats:
    """Return the area round each vertex of the face, and zero for every other vertex.

    The face runs from the hairline to under the chin, and back to the ears. What the front does
    not show is left out, such as the insides of the mouth and lids.
    """
    surface, zone = SkinSurface(prior().rest), zones()
    corners = surface.points[skin_quads()]
    sizes = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    areas = np.bincount(skin_quads().ravel(), np.repeat(np.linalg.norm(sizes, axis=1), 4))
    is_seen = surface.facing(Camera(FRONT, np.zeros(3), np.zeros(2), 1, 0)) > 0
    is_face = (zone.scalp < 0.1) & (zone.neck < 0.01) & (surface.points[:, 1] < -0.07)
    return np.where(is_seen & is_face & (zone.lining < 0.5), areas, 0.0)


def align_to_truth(truth: Truth, cage: Floats, eyes: Floats) -> tuple[Floats, float]:
    """Return the skin aligned with the truth, and their mean distance over the face in mm.

    The skin is scaled to the truth's distance between the eyes, and then moved rigidly.
    """
    unit = np.linalg.norm(eyes[::2].mean(axis=0) - eyes[1::2].mean(axis=0))
    own, areas = cage[EYE_CORNERS], face_areas()
    scale = unit / np.linalg.norm(own[::2].mean(axis=0) - own[1::2].mean(axis=0))
    skin = (SkinSurface(cage).points - own.mean(axis=0)) * scale + eyes.mean(axis=0)
    some = np.random.default_rng(0).choice(len(skin), 1500, p=areas / areas.sum())
    for _ in range(30):
        have, want = skin[some], truth.nearest(skin[some])
        turn = Rotation.align_vectors(want - want.mean(axis=0), have - have.mean(axis=0))[0]
        skin = turn.apply(skin - have.mean(axis=0)) + want.mean(axis=0)
    apart = np.linalg.norm(truth.nearest(skin[areas > 0]) - skin[areas > 0], axis=1)
    return skin, float(np.average(apart, weights=areas[areas > 0]) / unit * EYES_MM)


def eye_corners(truth: Truth, fit: PhotoFit, size: int) -> Floats:
    names = [name for name in LANDMARKS if name.startswith("eye")]
    return np.array([truth.under(fit.landmarks[0][name], size) for name in names])


def scores(path: Path) -> dict[str, float]:
    """Fit a head to renders of a mesh by each method, and return the errors by name."""
    truth = load_truth(path)
    front, profile = truth.photos(1024)
    fit = fit_photos(front, profile)
    eyes = eye_corners(truth, fit, 1024)
    cages = {
        "parts": fit.cage,
        "rbf": fit_photos(front, profile, method="rbf").cage,
        "front alone": fit_photos(front).cage,
        "unfitted": prior().rest,
    }
    found = {f"{name}, mm": align_to_truth(truth, cage, eyes)[1] for name, cage in cages.items()}
    # Exact landmarks: points of the true surface, each projected into both photos. The lids are
    # those of the fit's own pose, since the truth may have its eyes shut.
    skin = align_to_truth(truth, fit.first_fit.estimate.posed(fit.cage, 0), eyes)[0]
    points = truth.nearest(skin[[each.vertex for each in LANDMARKS.values()]])
    exact = dict(zip(LANDMARKS, points, strict=True))
    seen = {name: point for name, point in exact.items() if not name.endswith(".R")}
    given = (
        {name: truth.pixel(0, point, 512) for name, point in exact.items()},
        {name: truth.pixel(1, point, 512) for name, point in seen.items()},
    )
    front, profile = truth.photos(512)
    for method in "parts", "rbf":
        error = fit_photos(front, profile, given, method).error
        found[f"{method}, exact landmarks, px²"] = error**2
    return found


if __name__ == "__main__":
    for name, score in scores(Path(sys.argv[1]).absolute()).items():
        print(f"{name}: {score:.2f}")
    sys.stdout.flush()
    os._exit(0)  # The bpy module can hang while Python shuts it down.
