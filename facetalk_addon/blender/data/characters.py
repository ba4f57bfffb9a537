"""Which objects are characters, and which others are their parts."""

from typing import TYPE_CHECKING

import bpy

from ...errors import InputError
from .. import compat
from . import stored_text
from .typed import armature_data, has_property

if TYPE_CHECKING:  # Enabling the add-on loads this module, and must not wait for numpy.
    from ...arrays import Floats

_MARK = "facetalk_head"
HEAD_FORMAT = 1
UNDER_SKIN = "facetalk_under_skin"  # Marks the objects that only serve to move a head's skin.
TYPES = ("ARMATURE", "MESH", "EMPTY", *compat.GREASE_PENCILS)  # Of objects that could speak.
MARGIN = 0.1  # Of a head's size. Hair and lashes stand out that far.


def mark_as_own_head(rig: bpy.types.Object) -> None:
    armature_data(rig)[_MARK] = HEAD_FORMAT


def is_own_head(thing: bpy.types.Object) -> bool:
    """Return whether this is the armature of a head that FaceTalk built."""
    return thing.type == "ARMATURE" and has_property(thing.data, _MARK)


def is_character(thing: bpy.types.Object) -> bool:
    """Return whether the object is a character itself, and not a part of one."""
    return _could_speak(thing) and character_of(thing) == thing


def character_of(thing: bpy.types.Object | None) -> bpy.types.Object | None:
    """Return the character that this object is, or is a part of."""
    if thing is None:
        return None
    lineage = [thing, *_ancestors(thing)]
    for each in lineage:
        if is_own_head(each) or _has_facetalk_data(each):
            return each
        if rig := each if each.type == "ARMATURE" else _deformer(each):
            return _rigify_target(rig) or rig
    below = thing.children_recursive
    if rigs := [each for each in below if each.type == "ARMATURE" or _has_facetalk_data(each)]:
        return character_of(max(rigs, key=lambda rig: len(rig.children_recursive)))
    if keyed := [each for each in (*lineage, *below) if _shape_key_count(each)]:
        return _enclosing_head(max(keyed, key=_shape_key_count))
    return next((each for each in lineage if _could_speak(each)), None)


def in_scene(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    """Return the scene's characters, with FaceTalk's own heads first."""
    return sorted(filter(is_character, scene.objects), key=lambda thing: not is_own_head(thing))


def parts(character: bpy.types.Object) -> list[bpy.types.Object]:
    """Return the character, then the objects that are its children, or are on it or in it."""
    others = [t for scene in character.users_scene[:1] for t in scene.objects if t.type == "MESH"]
    if character.type == "ARMATURE":
        joined = [thing for thing in others if _deformer(thing) == character]
    else:
        joined = [t for t in others if _shape_key_count(character) and _lies_inside(t, character)]
    found = [character, *joined]
    found += [child for thing in found if thing.children for child in thing.children_recursive]
    shown = (thing for thing in dict.fromkeys(found) if not has_property(thing, UNDER_SKIN))
    return [t for t in shown if t.users_scene and _belongs_to(t, character)] or [character]


def require_character(thing: bpy.types.Object, *, to_read: bool = False) -> bpy.types.Object:
    """Return this object's character, or refuse one that cannot take keys."""
    if not isinstance(thing, bpy.types.Object):
        raise InputError(f"The character is {thing!r}. Give an object, such as add_head returns.")
    rig = character_of(thing) or thing
    if thing.instance_collection and rig == thing and not _has_facetalk_data(rig):
        raise InputError(
            f"'{rig.name}' is only an instance of a collection. Make a library override of it, or "
            "make its instances real."
        )
    if rig.library and not to_read:
        raise linked_error(rig.name)
    if is_own_head(rig) and armature_data(rig)[_MARK] > HEAD_FORMAT:
        raise InputError(f"'{rig.name}' was made by a newer FaceTalk. Update the add-on.")
    return rig


def linked_error(name: str) -> InputError:
    return InputError(f"'{name}' is linked from another file. Make a library override of it.")


def world_bounds(thing: bpy.types.Object) -> "Floats":
    """Return the lowest and highest corners of the object's box, in world space."""
    import numpy as np

    matrix = np.array(thing.matrix_world)
    corners = np.array(thing.bound_box) @ matrix[:3, :3].T + matrix[:3, 3]
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def has_lines(thing: bpy.types.Object) -> bool:
    return bool(stored_text.get(thing, stored_text.LINES))


def _has_facetalk_data(thing: bpy.types.Object) -> bool:
    return has_lines(thing) or bool(stored_text.get(thing, stored_text.MAPPING))


def _could_speak(thing: bpy.types.Object) -> bool:
    is_rig = thing.type in ("ARMATURE", *compat.GREASE_PENCILS)
    return is_rig or _has_facetalk_data(thing) or _shape_key_count(thing) > 1


def _belongs_to(thing: bpy.types.Object, character: bpy.types.Object) -> bool:
    """Return whether no other character has a nearer claim: a rider is no part of the horse."""
    for each in (thing, *_ancestors(thing)):
        if each == character or _deformer(each) == character:
            return True
        if each.type == "ARMATURE" or _has_facetalk_data(each) or _deformer(each):
            return False
    return True


def _ancestors(thing: bpy.types.Object) -> list[bpy.types.Object]:
    return [thing.parent, *_ancestors(thing.parent)] if thing.parent else []


def _rigify_target(rig: bpy.types.Object) -> bpy.types.Object | None:
    """Return the rig generated from a metarig. With Rigify off, that is a custom property."""
    return getattr(rig.data, "rigify_target_rig", None) or rig.data.get("rigify_target_rig")


def _deformer(thing: bpy.types.Object) -> bpy.types.Object | None:
    """Return the armature that deforms the object: the body's, not one for hair or cloth."""
    modifiers = (m for m in thing.modifiers if isinstance(m, bpy.types.ArmatureModifier))
    rigs = [modifier.object for modifier in modifiers if modifier.object]
    return max(rigs, key=lambda rig: (-len(_ancestors(rig)), len(rig.data.bones)), default=None)


def _shape_key_count(thing: bpy.types.Object) -> int:
    keys = thing.data.shape_keys if thing.type == "MESH" else None
    return len(keys.key_blocks) if keys else 0


def _enclosing_head(mesh: bpy.types.Object) -> bpy.types.Object:
    """Return the head that a loose mesh such as teeth lies inside, or else the mesh itself."""
    others = (t for scene in mesh.users_scene[:1] for t in scene.objects if _shape_key_count(t))
    heads = [t for t in others if _lies_inside(mesh, t) and not _deformer(t)]
    return max([mesh, *heads], key=lambda t: (_has_facetalk_data(t), _shape_key_count(t)))


def _lies_inside(thing: bpy.types.Object, head: bpy.types.Object) -> bool:
    """Return whether a loose object is smaller than the head, and within its box."""
    (low, high), (least, most) = world_bounds(thing), world_bounds(head)
    room = MARGIN * (most - least).max()
    is_smaller = (high - low).max() < 0.9 * (most - least).max()
    is_within = (low >= least - room).all() and (high <= most + room).all()
    is_free = thing.parent is None or thing.parent in _ancestors(head)
    return bool(is_smaller and is_within and is_free)
