"""Everything that differs between Blender 4.2 and 5.x."""

from typing import Any

import bpy

HAS_SOUND = bpy.app.build_options.audaspace  # The bpy 4.2 package is built without.
# From 4.5, a path property must say that it understands // paths.
PATH_OPTIONS = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()
_SLOTTED_ACTIONS = bpy.app.version >= (4, 4)
_NEW_PENCIL = bpy.app.version >= (4, 3)
GREASE_PENCILS = ("GPENCIL", "GREASEPENCIL")
PENCIL_MODIFIERS = "modifiers" if _NEW_PENCIL else "grease_pencil_modifiers"


def node_tree(owner: bpy.types.Material | bpy.types.World) -> bpy.types.NodeTree:
    if owner.node_tree is None:  # Blender 5 makes one at once, and deprecates `use_nodes`.
        owner.use_nodes = True
    return owner.node_tree


def _input(modifier: Any, name: str) -> tuple[Any, str]:
    """What holds an input of a nodes modifier, if not the modifier itself, and its identifier."""
    items = modifier.node_group.interface.items_tree
    key = next(i.identifier for i in items if i.name == name and i.in_out == "INPUT")
    return getattr(modifier.properties.inputs, key) if hasattr(
        modifier, "properties"
    ) else None, key


def input_path(modifier: Any, name: str) -> str:
    holder, key = _input(modifier, name)
    return holder.path_from_id("value") if holder else f'{modifier.path_from_id()}["{key}"]'


def get_input(modifier: Any, name: str) -> Any:
    holder, key = _input(modifier, name)
    return holder.value if holder else modifier[key]


def set_input(modifier: Any, name: str, value: Any) -> None:
    holder, key = _input(modifier, name)
    if holder:
        holder.value = value
    else:
        modifier[key] = value
    modifier.id_data.update_tag()


def engine_id(name: str) -> str:
    eevee = "BLENDER_EEVEE" if bpy.app.version >= (5, 0) else "BLENDER_EEVEE_NEXT"
    return {"eevee": eevee, "cycles": "CYCLES", "workbench": "BLENDER_WORKBENCH"}[name]


def set_file_format(settings: bpy.types.ImageFormatSettings, file_format: str) -> None:
    if hasattr(settings, "media_type"):
        settings.media_type = "VIDEO" if file_format == "FFMPEG" else "IMAGE"
    settings.file_format = file_format


def active_channelbag(thing: Any) -> Any:
    """What holds the `fcurves` and `groups` of a data-block's action, or None."""
    return channelbag_of(thing.animation_data)


def channelbag_of(player: Any, create_for: Any = None) -> Any:
    """The same for whatever plays an action: animation data, or an NLA strip."""
    action = player.action if player else None
    if action is None or not _SLOTTED_ACTIONS:
        return action
    if create_for is None:
        slot = player.action_slot
        strips = action.layers[0].strips if slot and action.layers else []
        return strips[0].channelbag(slot) if strips else None
    if player.action_slot is None:
        player.action_slot = action.slots.new(create_for.id_type, create_for.name)
    layer = action.layers[0] if action.layers else action.layers.new("Layer")
    strip = layer.strips[0] if layer.strips else layer.strips.new(type="KEYFRAME")
    return strip.channelbag(player.action_slot, ensure=True)


def curves_in(action: bpy.types.Action) -> list[bpy.types.FCurve]:
    if not _SLOTTED_ACTIONS:
        return list(action.fcurves)
    bags = (bag for layer in action.layers for strip in layer.strips for bag in strip.channelbags)
    return [curve for bag in bags for curve in bag.fcurves]


def is_action_shared(player: Any) -> bool:
    """Whether something else plays the same curves. Other slots of the action do not count."""
    action = player.action
    slots = sum(bool(slot.users()) for slot in action.slots) if _SLOTTED_ACTIONS else 1
    is_linked = bool(action.library or action.override_library)
    return is_linked or action.users - action.use_fake_user > max(slots, 1)


def make_action_single_user(player: Any) -> None:
    slot = player.action_slot.identifier if _SLOTTED_ACTIONS and player.action_slot else None
    player.action = player.action.copy()
    if slot:
        player.action_slot = player.action.slots[slot]


def pencil_modifiers(thing: bpy.types.Object) -> Any:
    return getattr(thing, PENCIL_MODIFIERS)


def layer_name(layer: Any) -> str:
    return layer.name if _NEW_PENCIL else layer.info


def add_time_offset(thing: bpy.types.Object, name: str, layer: str) -> None:
    """A modifier that makes one layer show the drawing whose frame is its `offset`."""
    kind = "GREASE_PENCIL_TIME" if _NEW_PENCIL else "GP_TIME"
    modifier = pencil_modifiers(thing).get(name) or pencil_modifiers(thing).new(name, kind)
    modifier.mode, modifier.use_keep_loop = "FIX", False
    names = ("tree_node_filter", "layer_filter", "layer")
    setattr(modifier, next(name for name in names if hasattr(modifier, name)), layer)


def current_path(path: str) -> str:
    """Blender 4.3 moved Grease Pencil's modifiers in with the others."""
    return path.replace("grease_pencil_modifiers[", f"{PENCIL_MODIFIERS}[", 1)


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


def content_start(strip: Any) -> int:
    return round(strip.content_start if hasattr(strip, "content_start") else strip.frame_start)


def slide_strip(strip: Any, frames: int) -> None:
    name = "content_start" if hasattr(strip, "content_start") else "frame_start"
    setattr(strip, name, getattr(strip, name) + frames)


def audible_span(strip: Any) -> tuple[int, int]:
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
