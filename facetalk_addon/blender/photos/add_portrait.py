"""Add a head that is fitted to photos of a person."""

from dataclasses import dataclass
from os import PathLike

import bpy

from ...formats.documents.landmarks_json import Landmarks
from ...formats.images.fit_photo_files import PhotoFitResult, fit_photo_files
from ..data.characters import UNDER_SKIN
from ..data.paths import resolve_path
from ..data.typed import has_property
from ..head import materials
from ..head.add_head import Location, build_head

# Roughness and metal, for Solid shading alone, whose white sheen would grey the hair and dark skin.
_SOLID_LOOK = 1.0, 0.7


@dataclass(frozen=True)
class Portrait:
    """A head that was fitted to photos, as `fit_head` returns it."""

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
    location: Location = (0, 0, 0),
    studio: bool = True,
    scene: bpy.types.Scene | None = None,
) -> Portrait:
    """Build the head of the person in the photos, ready to speak.

    `landmarks`, or a file of them, correct those that are found. `method` is "parts" or "rbf".
    """
    given = landmarks if isinstance(landmarks, Landmarks | None) else resolve_path(landmarks)
    side = resolve_path(profile) if profile else None
    fit = fit_photo_files(resolve_path(front), side, given, method)
    return add_portrait(fit, name, location, studio=studio, scene=scene)


def add_portrait(
    fit: PhotoFitResult,
    name: str = "Head",
    location: Location = (0, 0, 0),
    *,
    studio: bool = True,
    scene: bpy.types.Scene | None = None,
) -> Portrait:
    """Add the head of a finished fit to the scene, with the photos' colours."""
    rig = build_head(fit.likeness.head, name, location, studio=studio, scene=scene)
    for material in materials.repaint(rig, fit.likeness.pictures).get("skin.jpg", ()):
        material.diffuse_color = (*(value**2.2 for value in fit.likeness.tone), 1)
        material.roughness, material.metallic = _SOLID_LOOK
    return Portrait(rig, fit.error, fit.landmarks)


def remove_portrait(rig: bpy.types.Object) -> None:
    """Remove a fitted head and the data that only it used. What the user parented to it stays."""
    homes = list(rig.users_collection)
    parts = [each for each in rig.children if each.type == "MESH" and _is_own(each)]
    used = {slot.material for part in parts for slot in part.material_slots if slot.material}
    nodes = [node for each in used if each.node_tree for node in each.node_tree.nodes]
    images = {image for node in nodes if (image := getattr(node, "image", None))}
    data = {each.data for each in (rig, *parts)}
    bpy.data.batch_remove([rig, *parts])
    for kind in data, used, images:
        bpy.data.batch_remove([each for each in kind if not each.users])
    for home in homes:
        if not home.all_objects and not home.children and not home.is_embedded_data:
            bpy.data.collections.remove(home)


def _is_own(part: bpy.types.Object) -> bool:
    is_under_skin = has_property(part, UNDER_SKIN)
    return is_under_skin or any(m and m.name.startswith("FaceTalk") for m in part.data.materials)
