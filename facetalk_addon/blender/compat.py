"""Everything that differs between Blender 4.2 and 5.x."""

from typing import Any

import bpy

HAS_SOUND = bpy.app.build_options.audaspace  # The bpy 4.2 package is built without.
# From 4.5, a path property must say that it understands // paths.
PATH_OPTIONS = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()
_SLOTTED_ACTIONS = bpy.app.version >= (4, 4)


def node_tree(owner: bpy.types.Material | bpy.types.World) -> bpy.types.NodeTree:
    if owner.node_tree is None:  # Blender 5 makes one at once, and deprecates `use_nodes`.
        owner.use_nodes = True
    return owner.node_tree


def engine_id(name: str) -> str:
    eevee = "BLENDER_EEVEE" if bpy.app.version >= (5, 0) else "BLENDER_EEVEE_NEXT"
    return {"eevee": eevee, "cycles": "CYCLES", "workbench": "BLENDER_WORKBENCH"}[name]


def set_file_format(settings: bpy.types.ImageFormatSettings, file_format: str) -> None:
    if hasattr(settings, "media_type"):
        settings.media_type = "VIDEO" if file_format == "FFMPEG" else "IMAGE"
    settings.file_format = file_format


def channels(thing: bpy.types.Object, *, create: bool = False) -> Any:
    """What holds the object's `fcurves` and `groups`, or None. `create` needs an action."""
    animation = thing.animation_data
    action = animation.action if animation else None
    if action is None or not _SLOTTED_ACTIONS:
        return action
    if not create:
        slot = animation.action_slot
        strips = action.layers[0].strips if slot and action.layers else []
        return strips[0].channelbag(slot) if strips else None
    if animation.action_slot is None:
        animation.action_slot = action.slots.new("OBJECT", thing.name)
    layer = action.layers[0] if action.layers else action.layers.new("Layer")
    strip = layer.strips[0] if layer.strips else layer.strips.new(type="KEYFRAME")
    return strip.channelbag(animation.action_slot, ensure=True)


def strips(scene: bpy.types.Scene, inside: Any = None) -> Any:
    """The scene's top-level sequencer strips, or those inside a meta strip."""
    owner = inside or scene.sequence_editor or scene.sequence_editor_create()
    return owner.strips if hasattr(owner, "strips") else owner.sequences


def all_strips(scene: bpy.types.Scene) -> list[Any]:
    """Those inside meta strips too."""
    editor = scene.sequence_editor
    if editor is None:
        return []
    return list(editor.strips_all if hasattr(editor, "strips_all") else editor.sequences_all)


def strip_span(strip: Any) -> tuple[int, int]:
    """The strip's first frame, and the frame after its last."""
    if hasattr(strip, "left_handle"):
        return strip.left_handle, strip.right_handle
    return strip.frame_final_start, strip.frame_final_end


def heard_span(strip: Any) -> tuple[int, int]:
    """Less what the meta strips around it trim off, and what lies before frame 0."""
    start, stop = strip_span(strip)
    while strip := strip.parent_meta():
        start, stop = max(start, strip_span(strip)[0]), min(stop, strip_span(strip)[1])
    return max(start, 0), stop


def show_strips(scene: bpy.types.Scene) -> None:
    """In Blender 5, a workspace shows no strips until it is told whose."""
    for workspace in bpy.data.workspaces:
        if getattr(workspace, "sequencer_scene", scene) is None:
            workspace.sequencer_scene = scene
