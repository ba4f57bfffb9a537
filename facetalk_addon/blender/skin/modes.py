"""The public functions that set a head's skin mode, its tissue and its muscles."""

import math
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import bpy

from ...errors import InputError
from ...face.head.anatomy import Muscle, reference_anatomy
from ...face.skin.tissue import Tissue
from ...runtime.progress import Progress
from ..data import characters
from ..data.typed import has_property
from ..sound.sequencer import scene_of
from . import attribute_names as names
from . import bake, build_flesh, form_store, muscle_mesh, objects, skin_store, staleness
from .switch_mode import switch
from .wrinkle_shader import set_up_skin

_FURTHEST_MM = 150  # That a muscle's end may lie from the jaw's hinge.


@dataclass(frozen=True)
class Skin:
    """A head's skin mode and settings, as `skin_of` returns them."""

    mode: str
    stiffness: float
    damping: float
    age: float
    wrinkles: float
    is_out_of_date: bool  # Only a baked skin can be.


def skin_of(character: bpy.types.Object, *, scene: bpy.types.Scene | None = None) -> Skin:
    """Return a head's skin mode and settings, and whether its bake is out of date."""
    rig = _checked_head(character, to_read=True)
    mode = skin_store.read(rig).mode
    is_stale = mode == "baked" and not staleness.bake_is_current(scene or scene_of(rig), rig)
    settings = {name: skin_store.setting(rig, name) for name in names.SETTINGS}
    return Skin(mode, **settings, is_out_of_date=is_stale)


def set_skin(
    character: bpy.types.Object,
    mode: str | None = None,
    *,
    stiffness: float | None = None,
    damping: float | None = None,
    age: float | None = None,
    wrinkles: float | None = None,
    scene: bpy.types.Scene | None = None,
    progress: Progress | None = None,
) -> None:
    """Set a head's skin mode and settings, leaving any that is None. "baked" bakes if need be."""
    given = {"stiffness": stiffness, "damping": damping, "age": age, "wrinkles": wrinkles}
    settings = {name: value for name, value in given.items() if value is not None}
    with closing(set_skin_in_steps(character, mode, settings, scene)) as steps:
        for share in steps:
            if progress:
                progress(share, "Baking the skin")


def set_skin_in_steps(
    character: bpy.types.Object,
    mode: str | None,
    settings: dict[str, float],
    scene: bpy.types.Scene | None,
    *,
    again: bool = False,
) -> bake.Steps:
    """Do `set_skin`, yielding the share done. If closed early, it keeps the mode and the bake."""
    rig = _checked_head(character)
    scene = scene or scene_of(rig)
    _check_request(scene, rig, mode, settings)
    if not _is_linked(rig):
        set_up_skin(rig)
    for name, value in settings.items():
        rig[names.SETTINGS[name]] = float(value)
    rig.update_tag()
    if mode is None:
        return
    if mode != "keys":
        build_flesh.build(rig)
    if mode == "baked" and (again or not staleness.bake_is_current(scene, rig)):
        yield from bake.bake_in_steps(scene, rig)
    switch(rig, mode)


def _checked_head(character: bpy.types.Object, *, to_read: bool = False) -> bpy.types.Object:
    rig = characters.require_character(character, to_read=to_read)
    if not characters.is_own_head(rig):
        raise InputError(
            f"'{rig.name}' has no muscles: only heads that FaceTalk adds, fits or rigs have, in a "
            ".blend. Use that, or leave its skin at 'keys'."
        )
    return rig


def _is_linked(rig: bpy.types.Object) -> bool:
    return any(t.override_library or t.data.library for t in (rig, *objects.skins(rig)))


def _check_is_local(rig: bpy.types.Object) -> None:
    if _is_linked(rig):
        raise InputError(
            f"'{rig.name}' is linked. Change its skin in its own file, or make it local."
        )
    for part in objects.followers(rig):
        if part.mode == "EDIT":
            raise InputError(f"'{part.name}' is in Edit Mode. Leave that first.")


def _check_request(
    scene: bpy.types.Scene, rig: bpy.types.Object, mode: str | None, settings: dict[str, float]
) -> None:
    if mode is not None and mode not in skin_store.MODES:
        raise InputError(f"There is no skin mode {mode!r}. Choose keys, live or baked.")
    Tissue(**{name: value for name, value in settings.items() if name != "wrinkles"})
    depth = settings.get("wrinkles", 0)
    _check_number("The depth of the wrinkles", depth, skin_store.MOST_WRINKLES)
    skin_store.read(rig)
    if mode is not None or not all(has_property(rig, names.SETTINGS[n]) for n in settings):
        _check_is_local(rig)
    if mode in ("live", "baked"):
        objects.skin(rig)
        muscle_mesh.read(rig)
    if mode == "baked":
        bake.check_length(scene, rig)


def _check_number(what: str, value: object, most: float) -> None:
    if not isinstance(value, int | float) or not 0 <= value <= most:
        raise InputError(f"{what} is {value!r}. Give a number from 0 to {most:g}.")


def muscles_of(character: bpy.types.Object) -> tuple[Muscle, ...]:
    """Return a head's muscles, with any changes that the user has made."""
    return muscle_mesh.read(_checked_head(character, to_read=True))


def set_muscle(
    character: bpy.types.Object,
    name: str,
    *,
    strength: float | None = None,
    origin: Sequence[float] | None = None,
    insertion: Sequence[float] | None = None,
    mirror: bool = False,
) -> None:
    """Change a muscle, and with `mirror` its twin. Ends are in metres, in the armature's space."""
    rig = _checked_head(character)
    muscles = {muscle.name: muscle for muscle in muscle_mesh.read(rig)}
    if name not in muscles:
        raise InputError(f"'{rig.name}' has no muscle named {name!r}. muscles_of lists them.")
    ends = {"origin": origin, "insertion": insertion}
    changes: dict[str, Any] = {k: _checked_end(k, x) for k, x in ends.items() if x is not None}
    if strength is not None:
        _check_number("A muscle's strength", strength, names.MOST_STRENGTH)
        changes["strength"] = float(strength)
    muscles[name] = replace(muscles[name], **changes)
    if mirror and (twin := muscles[name].mirrored()).name in muscles:
        muscles[twin.name] = twin
    set_muscles(rig, tuple(muscles.values()))


def reset_muscles(rig: bpy.types.Object) -> None:
    set_muscles(rig, form_store.anatomy_of(rig).muscles)


def set_muscles(rig: bpy.types.Object, muscles: tuple[Muscle, ...]) -> None:
    """Replace all of a head's muscles, and update its flesh."""
    _check_is_local(rig)
    objects.skin(rig)
    mode = skin_store.read(rig).mode
    set_up_skin(rig)
    muscle_mesh.write(rig, muscles)
    build_flesh.build(rig)
    switch(rig, mode)


def _checked_end(what: str, point: Sequence[float]) -> tuple[float, ...]:
    anatomy = reference_anatomy()
    try:
        end = tuple(map(float, point))
        if math.dist(end, anatomy.jaw.hinge) <= _FURTHEST_MM * anatomy.unit:
            return end
    except (TypeError, ValueError):
        pass
    raise InputError(f"The {what} is {point!r}. Give X, Y and Z of a place in the head, in metres.")
