"""Everything that differs between Blender 4.2 and 5.x."""

from typing import TYPE_CHECKING, Any, cast

import bpy
from bpy.types import Action, AnimData, Armature, GreasePencil, Key, Mesh, NlaStrip, NodeTree

if TYPE_CHECKING:
    from bpy.types import ActionChannelbag
    from bpy.types import SoundStrip as SoundStrip
    from bpy.types import Strip as Strip
else:  # These are only for annotations, and Blender 4.2 lacks them.
    ActionChannelbag = SoundStrip = Strip = bpy.types.bpy_struct

Animatable = bpy.types.Object | Key | Mesh | Armature | NodeTree | GreasePencil
ActionPlayer = AnimData | NlaStrip
Channelbag = ActionChannelbag | Action  # What has `fcurves` and `groups`. Before 4.4, the action.

HAS_SOUND = bpy.app.build_options.audaspace  # The bpy 4.2 package is built without.
# From 4.5, a path property must say that it understands // paths.
PATH_OPTIONS: set[Any] = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()
_SLOTTED_ACTIONS = bpy.app.version >= (4, 4)
_NEW_PENCIL = bpy.app.version >= (4, 3)
GREASE_PENCILS = ("GPENCIL", "GREASEPENCIL")
PENCIL_MODIFIERS = "modifiers" if _NEW_PENCIL else "grease_pencil_modifiers"


def node_tree(owner: bpy.types.Material | bpy.types.World) -> bpy.types.NodeTree:
    """Return the node tree of a material or a world, making one if it has none."""
    if owner.node_tree is None:  # Blender 5 makes one at once, and deprecates `use_nodes`.
        owner.use_nodes = True
    return cast(NodeTree, owner.node_tree)


def _input(modifier: bpy.types.Modifier, name: str) -> tuple[Any, str]:
    """Return what holds a nodes modifier's input (None if it does itself), and its identifier."""
    items = cast(Any, modifier).node_group.interface.items_tree
    key = next(i.identifier for i in items if i.name == name and i.in_out == "INPUT")
    properties = getattr(modifier, "properties", None)
    return getattr(properties.inputs, key) if properties else None, key


def input_path(modifier: bpy.types.Modifier, name: str) -> str:
    """Return the data path of a nodes modifier's input, for a driver."""
    holder, key = _input(modifier, name)
    return holder.path_from_id("value") if holder else f'{modifier.path_from_id()}["{key}"]'


def get_input(modifier: bpy.types.Modifier, name: str) -> Any:
    holder, key = _input(modifier, name)
    return holder.value if holder else modifier[key]


def set_input(modifier: bpy.types.Modifier, name: str, value: object) -> None:
    holder, key = _input(modifier, name)
    if holder:
        holder.value = value
    else:
        modifier[key] = value
    modifier.id_data.update_tag()


def engine_id(name: str) -> str:
    """Return Blender's identifier for "eevee", "cycles" or "workbench"."""
    eevee = "BLENDER_EEVEE" if bpy.app.version >= (5, 0) else "BLENDER_EEVEE_NEXT"
    return {"eevee": eevee, "cycles": "CYCLES", "workbench": "BLENDER_WORKBENCH"}[name]


def set_file_format(settings: bpy.types.ImageFormatSettings, file_format: str) -> None:
    if hasattr(settings, "media_type"):
        settings.media_type = "VIDEO" if file_format == "FFMPEG" else "IMAGE"
    settings.file_format = cast(Any, file_format)


def active_channelbag(thing: Animatable | bpy.types.Scene) -> Channelbag | None:
    """Return what holds the F-curves of a data-block's active action."""
    return channelbag_of(thing.animation_data)


def active_fcurves(thing: Animatable | bpy.types.Scene) -> list[bpy.types.FCurve]:
    return list(bag.fcurves) if (bag := active_channelbag(thing)) else []


def channelbag_of(player: ActionPlayer | None) -> Channelbag | None:
    """Return what holds the F-curves that animation data, or an NLA strip, plays."""
    action = player.action if player else None
    if action is None or not _SLOTTED_ACTIONS:
        return action
    slot = player.action_slot
    strips: Any = action.layers[0].strips if slot and action.layers else []
    return strips[0].channelbag(slot) if strips else None


def ensure_slot(player: ActionPlayer, owner: Animatable) -> Channelbag:
    """Return the player's channelbag, giving its action a slot for `owner` if it has none."""
    action: Any = player.action
    if not _SLOTTED_ACTIONS:
        return action
    if player.action_slot is None:
        player.action_slot = action.slots.new(owner.id_type, owner.name)
    layer = action.layers[0] if action.layers else action.layers.new("Layer")
    strip = layer.strips[0] if layer.strips else layer.strips.new(type="KEYFRAME")
    return strip.channelbag(player.action_slot, ensure=True)


def curves_in(action: bpy.types.Action) -> list[bpy.types.FCurve]:
    """Return all of an action's F-curves, whichever slot they are for."""
    if not _SLOTTED_ACTIONS:
        return list(action.fcurves)
    strips: list[Any] = [strip for layer in action.layers for strip in layer.strips]
    return [curve for strip in strips for bag in strip.channelbags for curve in bag.fcurves]


def is_action_shared(player: ActionPlayer) -> bool:
    """Return whether anything else plays the same curves. The action's other slots do not count."""
    action = player.action
    slots = sum(bool(slot.users()) for slot in action.slots) if _SLOTTED_ACTIONS else 1
    is_linked = bool(action.library or action.override_library)
    return is_linked or action.users - action.use_fake_user > max(slots, 1)


def make_action_single_user(player: ActionPlayer) -> None:
    """Give the player its own copy of its action, with the same slot."""
    slot = player.action_slot.identifier if _SLOTTED_ACTIONS and player.action_slot else None
    player.action = player.action.copy()
    if slot:
        player.action_slot = player.action.slots[slot]


def layer_name(layer: "bpy.types.GreasePencilLayer | bpy.types.GPencilLayer") -> str:
    return layer.name if _NEW_PENCIL else layer.info


def add_time_offset(thing: bpy.types.Object, name: str, layer: str) -> None:
    """Add a modifier that makes one layer show the drawing whose frame is its `offset`."""
    kind = "GREASE_PENCIL_TIME" if _NEW_PENCIL else "GP_TIME"
    modifiers = getattr(thing, PENCIL_MODIFIERS)
    modifier = modifiers.get(name) or modifiers.new(name, kind)
    modifier.mode, modifier.use_keep_loop = "FIX", False
    names = ("tree_node_filter", "layer_filter", "layer")
    setattr(modifier, next(name for name in names if hasattr(modifier, name)), layer)


def current_path(path: str) -> str:
    """Return a stored data path as this Blender spells it: 4.3 moved Grease Pencil's modifiers."""
    return path.replace("grease_pencil_modifiers[", f"{PENCIL_MODIFIERS}[", 1)


def strips(scene: bpy.types.Scene, inside: Strip | None = None) -> "bpy.types.StripsTopLevel":
    """Return the scene's top-level sequencer strips, or those inside a meta strip."""
    owner: Any = inside or scene.sequence_editor or scene.sequence_editor_create()
    return owner.strips if hasattr(owner, "strips") else owner.sequences


def all_strips(scene: bpy.types.Scene) -> list[Strip]:
    """Return every sequencer strip of the scene, those inside meta strips too."""
    editor = scene.sequence_editor
    if editor is None:
        return []
    return list(editor.strips_all if hasattr(editor, "strips_all") else editor.sequences_all)


def sound_strips(scene: bpy.types.Scene) -> list[SoundStrip]:
    return [cast(SoundStrip, strip) for strip in all_strips(scene) if strip.type == "SOUND"]


def strip_span(strip: Strip) -> tuple[int, int]:
    """Return the strip's first frame, and the frame after its last."""
    if hasattr(strip, "left_handle") and hasattr(strip, "right_handle"):
        return strip.left_handle, strip.right_handle
    return strip.frame_final_start, strip.frame_final_end


def content_start(strip: Strip) -> int:
    """Return the frame on which the strip would start if it were not trimmed."""
    return round(strip.content_start if hasattr(strip, "content_start") else strip.frame_start)


def slide_strip(strip: Strip, frames: int) -> None:
    name = "content_start" if hasattr(strip, "content_start") else "frame_start"
    setattr(strip, name, getattr(strip, name) + frames)


def audible_span(strip: Strip) -> tuple[int, int]:
    """Return the strip's span, less what meta strips trim off and what lies before frame 0."""
    start, stop = strip_span(strip)
    while strip := strip.parent_meta():
        start, stop = max(start, strip_span(strip)[0]), min(stop, strip_span(strip)[1])
    return max(start, 0), stop


def show_strips(scene: bpy.types.Scene) -> None:
    """Show this scene's strips in workspaces that show none, as in Blender 5 they do at first."""
    for workspace in bpy.data.workspaces:
        if getattr(workspace, "sequencer_scene", scene) is None:
            cast(Any, workspace).sequencer_scene = scene
