"""Write the animated character as a file for game engines."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from os import PathLike
from pathlib import Path

import bpy

from ...errors import FaceTalkError, InputError, warn
from ...formats.staged_files import stage_files
from ..data import characters, line_store
from ..data.paths import resolve_path
from ..data.typed import view_layer_of
from ..skin import switch_mode
from ..sound.sequencer import scene_of
from . import import_character

FORMATS = (".glb", ".fbx")
NO_DRAWINGS = "A .glb or .fbx cannot switch drawings, so they stay still. Keep the .blend for them."
NO_SKIN = "A .glb or .fbx cannot hold the simulated skin, so it has the shape keys instead."


def export_character(
    character: bpy.types.Object, path: str | PathLike[str], *, scene: bpy.types.Scene | None = None
) -> None:
    """Write a character as a .glb or .fbx, with the scene's frames baked into one animation."""
    path = resolve_path(path)
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"Cannot export '{path.name}'. End its name with {' or '.join(FORMATS)}.")
    rig = characters.require_character(character, to_read=True)
    with stage_files([path]) as (draft,):
        write(scene or scene_of(rig), [rig], draft)
    warn(export_warnings(rig))


def export_warnings(rig: bpy.types.Object) -> Iterator[str]:
    """Yield a warning for each thing of the character's that an exported file cannot hold."""
    if any(curve.stepped for line in line_store.lines(rig) for curve in line.curves):
        yield NO_DRAWINGS
    if switch_mode.mode_of(rig) != "keys":
        yield NO_SKIN


def write(scene: bpy.types.Scene, rigs: Sequence[bpy.types.Object], path: Path) -> None:
    """Export the characters as a .glb or .fbx, by the path's suffix, with skins on shape keys."""
    import_character.enable_io_addon(path.suffix)
    layer = view_layer_of(scene)
    try:
        with bpy.context.temp_override(scene=scene, view_layer=layer), ExitStack() as stack:
            stack.enter_context(_select_only(scene, rigs))
            for rig in rigs:
                stack.enter_context(switch_mode.on_shape_keys(rig))
            (_write_glb if path.suffix == ".glb" else _write_fbx)(str(path))
    except RuntimeError as error:
        reason = str(error).strip().splitlines()
        raise FaceTalkError(f"Blender could not export '{rigs[0].name}': {reason[-1]}") from None


def _write_glb(path: str) -> None:
    bpy.ops.export_scene.gltf(
        filepath=path,
        export_format="GLB",
        use_selection=True,
        use_active_scene=True,
        export_animation_mode="SCENE",
        export_anim_scene_split_object=False,
        export_bake_animation=True,
        export_frame_range=True,
        export_anim_slide_to_zero=True,
    )


def _write_fbx(path: str) -> None:
    bpy.ops.export_scene.fbx(
        filepath=path,
        use_selection=True,
        use_mesh_modifiers=False,  # Applying them would drop the shape keys.
        add_leaf_bones=False,
        bake_anim_use_all_actions=False,
        bake_anim_use_nla_strips=False,
        bake_anim_simplify_factor=0,
        path_mode="COPY",
        embed_textures=True,
    )


@contextmanager
def _select_only(scene: bpy.types.Scene, rigs: Sequence[bpy.types.Object]) -> Iterator[None]:
    """Show and select only the characters for the block, and then restore what the user had."""
    layer = view_layer_of(scene)
    before, active, frame = list(layer.objects.selected), layer.objects.active, scene.frame_current
    parts = [t for rig in rigs for t in characters.parts(rig) if t == rig or not t.hide_render]
    mode = active.mode if active else "OBJECT"
    shown = bpy.data.collections.new("FaceTalk Export")  # Their own may be hidden or locked.
    scene.collection.children.link(shown)
    for thing in parts:
        shown.objects.link(thing)
    layer.update()
    flags = {t: (t.hide_get(view_layer=layer), t.hide_select, t.hide_viewport) for t in parts}
    hidden = {thing: was for thing, was in flags.items() if any(was)}
    try:
        for thing in hidden:
            thing.hide_select = thing.hide_viewport = False
            thing.hide_set(False, view_layer=layer)
        for thing in {*before, *parts}:
            thing.select_set(thing in parts, view_layer=layer)
        yield
    finally:
        for thing in {*before, *parts}:
            thing.select_set(thing in before, view_layer=layer)
        for thing, was in hidden.items():
            thing.hide_set(was[0], view_layer=layer)
            thing.hide_select, thing.hide_viewport = was[1:]
        bpy.data.collections.remove(shown)
        layer.update()
        layer.objects.active = active
        if active and active.mode != mode:
            bpy.ops.object.mode_set(mode=mode)
        scene.frame_set(frame)
