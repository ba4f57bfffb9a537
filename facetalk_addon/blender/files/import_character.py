"""Open a character's file in place of whatever Blender has open. Its scripts never run."""

from functools import partial
from pathlib import Path

import bpy

from ...errors import FaceTalkError, InputError
from ...formats.documents.vrm_metadata import vrm_links
from ..character import mapping_store
from ..data import characters, overrides
from ..data.typed import current_scene
from . import character_cache

FORMATS = (".blend", ".glb", ".gltf", ".vrm", ".fbx")
_MESH_FORMATS = (".obj", ".ply", ".stl")  # These have no rig, but can be given one.


def open_character(file: Path, name: str | None = None) -> bpy.types.Object:
    """Open a file, and return its character: the named or active one, or the first with a mouth."""
    load(file)
    scene = current_scene()
    if name is not None and name not in scene.objects:
        known = ", ".join(thing.name for thing in characters.in_scene(scene)[:8]) or "none"
        raise InputError(f"'{file}' has no object named '{name}'. Its characters: {known}.")
    rig = _choose_character(scene, name)
    if rig is None:
        raise InputError(
            f"'{file}' has no mesh, armature or drawing. Give a file with a character."
        )
    if rig.library or _is_linked_instance(rig):
        rig = overrides.override_character(rig, scene)
    rig = characters.require_character(rig)
    if is_imported(file) and (listed := vrm_links(file)):
        mapping_store.set_mapping(rig, mapping_store.mapped_rig(rig, listed).listed)
    return rig


def is_imported(file: Path) -> bool:
    return file.suffix.lower() in (*FORMATS[1:], *_MESH_FORMATS)


def enable_io_addon(suffix: str) -> None:
    """Enable Blender's importer and exporter for a format, which the user may have switched off."""
    import addon_utils

    module, operator = ("io_scene_fbx", "fbx") if suffix == ".fbx" else ("io_scene_gltf2", "gltf")
    if operator not in dir(bpy.ops.export_scene) and not addon_utils.enable(module):  # type: ignore[func-returns-value]
        raise FaceTalkError(f"This Blender cannot read or write {suffix}. Enable its {module}.")


def load(file: Path) -> None:
    """Open a .blend, or import another format into an empty file."""
    if not file.is_file():
        raise InputError(f"'{file}' does not exist. Check its name and folder.")
    try:
        if is_imported(file):
            character_cache.start_with(file.absolute(), partial(_import, file))
        else:
            bpy.ops.wm.open_mainfile(filepath=str(file.absolute()), use_scripts=False)
    except RuntimeError:
        raise InputError(
            f"Blender cannot open '{file}'. Give a whole {', '.join(FORMATS[:-1])} or binary .fbx."
        ) from None


def referenced_files(file: Path) -> dict[str, bool]:
    """Return the files that a character's file refers to, and whether each path is absolute."""
    load(file)
    written = set() if is_imported(file) else set(bpy.utils.blend_paths())
    found = sorted(map(Path, bpy.utils.blend_paths(absolute=True)))
    return {str(path.absolute()): str(path) in written for path in found if path.is_file()}


def _import(file: Path) -> None:
    path, suffix = str(file.absolute()), file.suffix.lower()
    if suffix in _MESH_FORMATS:
        getattr(bpy.ops.wm, f"{suffix[1:]}_import")(filepath=path)
        return
    enable_io_addon(suffix)
    (bpy.ops.import_scene.fbx if suffix == ".fbx" else bpy.ops.import_scene.gltf)(filepath=path)


def _choose_character(scene: bpy.types.Scene, name: str | None) -> bpy.types.Object | None:
    if name is not None:
        return characters.character_of(scene.objects[name]) or scene.objects[name]
    active = characters.character_of(bpy.context.view_layer.objects.active)
    found = [*filter(None, [active]), *characters.in_scene(scene)]
    mapped = {rig: mapping_store.mapped_rig(rig).mapping for rig in dict.fromkeys(found)}
    with_mouths = [rig for rig, mapping in mapped.items() if "mouth" not in mapping.missing]
    # A bare skeleton beside a character is its metarig.
    with_mouths.sort(key=lambda rig: rig.type == "ARMATURE" and len(characters.parts(rig)) == 1)
    others = [t for t in scene.objects if _is_linked_instance(t)]
    others += [t for t in scene.objects if t.type == "MESH" and t.visible_get()]
    return next(iter((*with_mouths, *found, *others)), None)


def _is_linked_instance(thing: bpy.types.Object) -> bool:
    return bool(thing.instance_collection and thing.instance_collection.library)
