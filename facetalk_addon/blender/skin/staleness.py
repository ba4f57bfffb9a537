"""Check whether a head's flesh and bake are out of date, quickly enough for a panel."""

import hashlib
import zlib
from collections.abc import Iterator

import bpy
from bpy.types import AnimData, NlaStrip

from .. import compat
from ..data import fcurves
from . import attribute_names, muscle_mesh, objects, skin_store

_STRIP_SETTINGS = """
    mute frame_start frame_end action_frame_start action_frame_end scale repeat blend_type blend_in
    blend_out extrapolation use_reverse
    """.split()


def frames_of(scene: bpy.types.Scene) -> range:
    return range(scene.frame_start, scene.frame_end + 1)


def signature(rig: bpy.types.Object) -> float:
    """Return a number that changes when any muscle does."""
    return 1 + zlib.crc32(muscle_mesh.state(rig)) % 2**16 / 2**12


def flesh_is_current(rig: bpy.types.Object) -> bool:
    """Return whether the flesh's pulls match the muscles, whose ends can be moved in Edit Mode."""
    flesh = objects.under_skin(rig, objects.FLESH)
    stored = flesh and flesh.data.attributes.get(attribute_names.SIGNATURE)
    return flesh is None or bool(stored and stored.data[0].value == signature(rig))


def bake_is_current(scene: bpy.types.Scene, rig: bpy.types.Object) -> bool:
    has_bake = all(objects.under_skin(rig, role) for role in (objects.BAKE, objects.FLESH))
    return has_bake and skin_store.read(rig).baked_from == fingerprint(scene, rig)


def fingerprint(scene: bpy.types.Scene, rig: bpy.types.Object) -> str:
    """Return a hash of all that a bake depends on, as far as that is known without playing it."""
    digest = hashlib.sha256(muscle_mesh.state(rig))
    facts: list[object] = [frames_of(scene), scene.render.fps, round(scene.render.fps_base, 5)]
    moved = {curve.data_path for curve in getattr(rig.animation_data, "drivers", ())}
    for player, about in _players(rig):
        holder = compat.channelbag_of(player)
        facts.append(about)
        for curve in holder.fcurves if holder else ():
            moved.add(curve.data_path)
            facts.append((curve.data_path, curve.array_index, curve.mute, len(curve.modifiers)))
            digest.update(fcurves.fingerprint(curve))
    settings = [attribute_names.SETTINGS[name] for name in ("stiffness", "damping", "age")]
    still = [*attribute_names.DRIVES, *settings]
    facts += [round(rig.get(name, 0), 5) for name in still if f'["{name}"]' not in moved]
    digest.update(repr(facts).encode())
    return digest.hexdigest()[:24]


def _players(thing: bpy.types.Object) -> Iterator[tuple[AnimData | NlaStrip, object]]:
    """Yield the animation data and NLA strips of an object and its parents, with their settings."""
    if thing.parent:
        yield from _players(thing.parent)
    if (animation := thing.animation_data) is None:
        return
    yield animation, (animation.action_blend_type, animation.action_influence, animation.use_nla)
    for track in animation.nla_tracks:
        for strip in track.strips:
            settings = (getattr(strip, name) for name in _STRIP_SETTINGS)
            yield strip, (track.mute, track.is_solo, *settings)
