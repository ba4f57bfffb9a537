"""Add a head that is fitted to photos of a person."""

import os
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import bpy

from ...formats.documents.landmarks_json import Landmarks
from ...formats.images.fit_photo_files import PhotoFitResult, fit_photo_files
from ..head import materials
from ..head.add_head import build_head

# Roughness and metal, for Solid shading alone, whose white sheen would grey the hair and dark skin.
_SOLID_LOOK = 1.0, 0.7


@dataclass(frozen=True)
class Portrait:
    armature: bpy.types.Object
    error: float  # The root mean square distance at the landmarks, in pixels of the photos.
    landmarks: Landmarks


def fit_head(
    front: str | PathLike[str],
    profile: str | PathLike[str] | None = None,
    *,
    landmarks: Landmarks | str | PathLike[str] | None = None,
    method: str = "parts",
    name: str = "Head",
    location: tuple[float, float, float] = (0, 0, 0),
    studio: bool = True,
    scene: bpy.types.Scene | None = None,
) -> Portrait:
    """Build the head of the person in the photos, ready to speak.

    `landmarks`, or a file of them, correct those that are found. `method` is "parts" or "rbf".
    """
    given = landmarks if landmarks is None or isinstance(landmarks, Landmarks) else _path(landmarks)
    made = fit_photo_files(_path(front), _path(profile) if profile else None, given, method)
    return add_portrait(made, name, location, studio=studio, scene=scene)


def add_portrait(
    made: PhotoFitResult,
    name: str = "Head",
    location: tuple[float, float, float] = (0, 0, 0),
    *,
    studio: bool = True,
    scene: bpy.types.Scene | None = None,
) -> Portrait:
    rig = build_head(made.likeness.head, name, location, studio=studio, scene=scene)
    for material in materials.repaint(rig, made.likeness.pictures).get("skin.jpg", ()):
        material.diffuse_color = (*(value**2.2 for value in made.likeness.tone), 1)
        material.roughness, material.metallic = _SOLID_LOOK
    return Portrait(rig, made.error, made.landmarks)


def remove_portrait(rig: bpy.types.Object) -> None:
    """With whatever only it used. Things that the user has hung on it stay."""
    homes = list(rig.users_collection)
    parts = [each for each in rig.children if each.type == "MESH" and _is_own(each)]
    worn = {slot.material for part in parts for slot in part.material_slots if slot.material}
    nodes = [node for each in worn if each.node_tree for node in each.node_tree.nodes]
    images = {node.image for node in nodes if getattr(node, "image", None)}
    shapes = {each.data for each in (rig, *parts)}
    bpy.data.batch_remove([rig, *parts])
    for kind in shapes, worn, images:
        bpy.data.batch_remove([each for each in kind if not each.users])
    for home in homes:
        if not home.all_objects and not home.children and not home.is_embedded_data:
            bpy.data.collections.remove(home)


def _is_own(part: bpy.types.Object) -> bool:
    is_hidden_layer = "facetalk_under_skin" in part
    return is_hidden_layer or any(m and m.name.startswith("FaceTalk") for m in part.data.materials)


def _path(path: str | PathLike[str]) -> Path:
    return Path(bpy.path.abspath(os.fspath(path)))
