"""Which objects are characters, and which others are their parts."""

from typing import TYPE_CHECKING

import bpy

from ...errors import InputError
from .. import compat
from . import stored_text

if TYPE_CHECKING:  # Enabling the add-on loads this module, and must not wait for numpy.
    from ...arrays import Floats

_MARK = "facetalk_head"
HEAD_FORMAT = 1
UNDER_SKIN = "facetalk_under_skin"  # Marks the objects that only serve to move a head's skin.
TYPES = ("ARMATURE", "MESH", "EMPTY", *compat.GREASE_PENCILS)  # Of objects that could speak.
MARGIN = 0.1  # Of a head's size. Hair and lashes stand out that far.


def mark_as_own_head(rig: bpy.types.Object) -> None:
    rig.data[_MARK] = HEAD_FORMAT


def is_own_head(thing: bpy.types.Object) -> bool:
    return thing.type == "ARMATURE" and _MARK in thing.data


def is_character(thing: bpy.types.Object) -> bool:
    return _could_speak(thing) and character_of(thing) == thing


def character_of(thing: bpy.types.Object | None) -> bpy.types.Object | None:
    """The character that this object is, or is a part of."""
    if thing is None:
        return None
    line = [thing, *_ancestors(thing)]
    for each in line:
        if is_own_head(each) or _has_facetalk_data(each):
            return each
        if rig := each if each.type == "ARMATURE" else _deformer(each):
            return _rigify_target(rig) or rig
    below = thing.children_recursive
    if rigs := [each for each in below if each.type == "ARMATURE" or _has_facetalk_data(each)]:
        return character_of(max(rigs, key=lambda rig: len(rig.children_recursive)))
    if keyed := [each for each in (*line, *below) if _shape_key_count(each)]:
        return _enclosing_head(max(keyed, key=_shape_key_count))
    return next((each for each in line if _could_speak(each)), None)


def in_scene(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    """FaceTalk's own heads first."""
    return sorted(filter(is_character, scene.objects), key=lambda thing: not is_own_head(thing))


def parts(character: bpy.types.Object) -> list[bpy.types.Object]:
    """Itself first; then what hangs from it, what it deforms, or what lies inside it."""
    others = [t for scene in character.users_scene[:1] for t in scene.objects if t.type == "MESH"]
    if character.type == "ARMATURE":
        joined = [thing for thing in others if _deformer(thing) == character]
    else:
        joined = [
            thing
            for thing in others
            if _shape_key_count(character) and _lies_inside(thing, character)
        ]
    found = [character, *joined]
    found += [child for thing in found if thing.children for child in thing.children_recursive]
    shown = (thing for thing in dict.fromkeys(found) if UNDER_SKIN not in thing)
    return [
        thing for thing in shown if thing.users_scene and _belongs_to(thing, character)
    ] or found[:1]


def require_character(thing: bpy.types.Object, *, to_read: bool = False) -> bpy.types.Object:
    """The character for this object, if it can take keys."""
    if not isinstance(thing, bpy.types.Object):
        raise InputError(f"The character is {thing!r}. Give an object, such as add_head returns.")
    rig = character_of(thing) or thing
    if thing.instance_collection and rig == thing and not _has_facetalk_data(rig):
        raise InputError(
            f"'{rig.name}' is only an instance of a collection. Make a library override of it, or "
            "make its instances real."
        )
    if rig.library and not to_read:
        raise InputError(
            f"'{rig.name}' is linked from another file. Make a library override of it."
        )
    if is_own_head(rig) and rig.data[_MARK] > HEAD_FORMAT:
        raise InputError(f"'{rig.name}' was made by a newer FaceTalk. Update the add-on.")
    return rig


def world_bounds(thing: bpy.types.Object) -> "Floats":
    """Its lowest and highest corners, in the world."""
    import numpy as np

    matrix = np.array(thing.matrix_world)
    corners = np.array(thing.bound_box) @ matrix[:3, :3].T + matrix[:3, 3]
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def has_lines(thing: bpy.types.Object) -> bool:
    return bool(stored_text.get(thing, stored_text.LINES))


def _has_facetalk_data(thing: bpy.types.Object) -> bool:
    return has_lines(thing) or bool(stored_text.get(thing, stored_text.MAPPING))


def _could_speak(thing: bpy.types.Object) -> bool:
    return (
        _has_facetalk_data(thing)
        or thing.type in ("ARMATURE", *compat.GREASE_PENCILS)
        or _shape_key_count(thing) > 1
    )


def _belongs_to(thing: bpy.types.Object, character: bpy.types.Object) -> bool:
    """A rider is no part of the horse."""
    for each in (thing, *_ancestors(thing)):
        if each == character or _deformer(each) == character:
            return True
        if each.type == "ARMATURE" or _has_facetalk_data(each) or _deformer(each):
            return False
    return True


def _ancestors(thing: bpy.types.Object) -> list[bpy.types.Object]:
    return [thing.parent, *_ancestors(thing.parent)] if thing.parent else []


def _rigify_target(rig: bpy.types.Object) -> bpy.types.Object | None:
    """From a Rigify metarig. With Rigify switched off, that is only a custom property."""
    return getattr(rig.data, "rigify_target_rig", None) or rig.data.get("rigify_target_rig")


def _deformer(thing: bpy.types.Object) -> bpy.types.Object | None:
    """Of several, the body's: the others are for hair or cloth, and hang from it or are smaller."""
    rigs = [m.object for m in thing.modifiers if m.type == "ARMATURE" and m.object]
    return max(rigs, key=lambda rig: (-len(_ancestors(rig)), len(rig.data.bones)), default=None)


def _shape_key_count(thing: bpy.types.Object) -> int:
    keys = thing.data.shape_keys if thing.type == "MESH" else None
    return len(keys.key_blocks) if keys else 0


def _enclosing_head(mesh: bpy.types.Object) -> bpy.types.Object:
    """Teeth may be an object of their own, with no tie to the head but their place."""
    others = (t for scene in mesh.users_scene[:1] for t in scene.objects if _shape_key_count(t))
    heads = [t for t in others if _lies_inside(mesh, t) and not _deformer(t)]
    return max(
        [mesh, *heads], key=lambda thing: (_has_facetalk_data(thing), _shape_key_count(thing))
    )


def _lies_inside(thing: bpy.types.Object, head: bpy.types.Object) -> bool:
    (low, high), (least, most) = world_bounds(thing), world_bounds(head)
    room = MARGIN * (most - least).max()
    is_smaller = (high - low).max() < 0.9 * (most - least).max()
    is_within = (low >= least - room).all() and (high <= most + room).all()
    is_free = thing.parent is None or thing.parent in _ancestors(head)
    return bool(is_smaller and is_within and is_free)
