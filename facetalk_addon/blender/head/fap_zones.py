"""Play what a stream of FAPs asks beyond the muscles, on FaceTalk's own heads.

Each zone is a property of the armature, which drives a shape key on the meshes that it moves. A
head has one only while something keys it.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import bpy
import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...face.mpeg4.fap_table import BY_CHANNEL, Fap
from ...face.mpeg4.feature_points import PUPILS, FeaturePoints, locate_points, reference_points
from ...motion.channels import SEAL
from ...motion.performance import Performance
from ...rigs.controls import Control, ControlTrack, quoted
from ...rigs.retarget.to_tracks import ControlTracks
from .. import compat
from ..data import actions, characters, drivers
from ..data.datablocks import Datablocks
from ..data.line_store import Line
from ..skin import form_store, objects

FORMAT = 1
_MARK = "facetalk_zones"
_SUFFIX_SIGNS = {"": 1, "_back": -1}  # How a shape key's name ends.
NO_ZONES = (
    "'{}' is linked or in Edit Mode, so only its muscles play the stream. Change that, and redo."
)
TOLERANCE_M, TOLERANCE_RAD = 0.00012, 0.003
TOLERANCE_SCALE = (
    0.25  # Of the usual tolerance. Zones are measured from the muscles, so those must be exact.
)
_GROUPS = {"3": "Lids", "4": "Brows", "5": "Cheeks", "6": "Tongue", "9": "Cheeks", "10": "Cheeks"}


def feature_points(character: bpy.types.Object) -> FeaturePoints:
    """MPEG-4's 84 feature points and its units, on a head that FaceTalk added, fitted or rigged."""
    rig = characters.require_character(character, to_read=True)
    if not characters.is_own_head(rig):
        raise InputError(
            f"'{rig.name}' has no feature points: only heads that FaceTalk adds, fits or rigs "
            "have. Rig it with Rig a Head, or facetalk rig --muscles."
        )
    if (form := form_store.read(rig)) is None:
        return reference_points()
    parts = {name: thing for name in ("teeth", "tongue") if (thing := objects.part(rig, name))}
    return locate_points(form, {name: objects.positions(t.data) for name, t in parts.items()})


@contextmanager
def add_zones(rig: bpy.types.Object, performance: Performance, notes: list[str]) -> Iterator[None]:
    """The block may key the zones. Their shape keys are made only if it succeeds."""
    wanted = list(performance.zones) if characters.is_own_head(rig) else []
    if wanted and rig.data.get(_MARK, FORMAT) > FORMAT:
        raise InputError(f"'{rig.name}' was made by a newer FaceTalk. Update the add-on.")
    is_open = not wanted or _can_add_shapes(rig)
    notes += [NO_ZONES.format(rig.name)] * (not is_open and any(n not in rig for n in wanted))
    added = [name for name in wanted if name not in rig and is_open]
    try:
        for name in added:
            _add_property(rig, BY_CHANNEL[name])
        yield
    except BaseException:
        _remove(rig, added)
        raise
    for name in wanted if is_open else ():
        _add_keys(rig, BY_CHANNEL[name], performance.zones[name])


def tolerance_scale(rig: bpy.types.Object, performance: Performance) -> float:
    return TOLERANCE_SCALE if _has_zones(rig, performance) else 1


def with_zones(
    tracks: ControlTracks, rig: bpy.types.Object, performance: Performance
) -> ControlTracks:
    if not _has_zones(rig, performance):
        return tracks
    found = dict(tracks)
    is_shut = performance.on_frames()[SEAL] > 0.999
    for name, values in performance.sampled(performance.zones).items():
        fap = BY_CHANNEL[name]
        tolerances = np.where(is_shut, TOLERANCE_SCALE, 1) * _tolerance(fap)
        if name in rig:
            found[Control(quoted(name), group=_group(fap))] = ControlTrack(values, tolerances)
    return found


def remove_unused(owners: Datablocks, lines: Sequence[Line]) -> None:
    """Take away the zones that neither these lines nor the user have keyed."""
    rig = owners.character
    if not characters.is_own_head(rig) or rig.data.get(_MARK) != FORMAT or not _can_add_shapes(rig):
        return
    keyed = {curve.control.path for line in lines for curve in line.curves}
    holders = (
        compat.active_channelbag(rig),
        *(compat.channelbag_of(s) for _, s in actions.nla_strips(rig)),
    )
    keyed |= {curve.data_path for holder in filter(None, holders) for curve in holder.fcurves}
    keyed |= {curve.data_path for curve in getattr(rig.animation_data, "drivers", ())}
    keyed |= actions.paths_in_user_strips(rig)  # With those inside meta strips.
    _remove(rig, [name for name in BY_CHANNEL if name in rig and quoted(name) not in keyed])


def _has_zones(rig: bpy.types.Object, performance: Performance) -> bool:
    return performance.stream is not None and characters.is_own_head(rig)


def _group(fap: Fap) -> str:
    if fap.point in PUPILS:
        return "Eyes"
    return "Jaw" if fap.point == "2.1" else _GROUPS.get(fap.point.partition(".")[0], "Lips")


def _meshes(rig: bpy.types.Object) -> list[bpy.types.Object]:
    return [t for t in rig.children if t.type == "MESH" and characters.UNDER_SKIN not in t]


def _can_add_shapes(rig: bpy.types.Object) -> bool:
    things = (rig, *objects.followers(rig))
    return not any(t.override_library or t.data.library or t.mode == "EDIT" for t in things)


def _add_property(rig: bpy.types.Object, fap: Fap) -> None:
    rig[fap.channel], rig.data[_MARK] = 0.0, FORMAT
    about = f"What the muscles leave undone of MPEG-4's FAP {fap.number}, in {fap.unit}"
    rig.id_properties_ui(fap.channel).update(description=about, step=100, precision=0)
    rig.property_overridable_library_set(quoted(fap.channel), True)


def _add_keys(rig: bpy.types.Object, fap: Fap, values: Floats) -> None:
    """Game engines may clip a negative weight, so each way that the zone goes has a key."""
    from . import add_head, fap_shape_keys  # With SciPy, which a head on shape keys seldom needs.

    name, step = fap.channel, fap_shape_keys.step_of(fap)
    least = min(_tolerance(fap), np.abs(values).max())
    ways = {
        name + end: sign for end, sign in _SUFFIX_SIGNS.items() if (sign * values).max() >= least
    }
    for thing, moves in fap_shape_keys.moves_of(rig, fap).items():
        for way in (
            way for way in ways if way not in _keys(thing)
        ):  # The user may have sculpted it.
            (key,) = add_head.add_keys(thing, {way: ways[way] * moves})
            drivers.drive_by(key, "value", f"{name}/{ways[way] * step}", rig, [name])
        keys = [_keys(thing)[name + end] for end in _SUFFIX_SIGNS if name + end in _keys(thing)]
        for key in keys:  # One alone goes both ways, in case of an edit.
            key.slider_min, key.slider_max = -10 * (len(keys) == 1), 10


def _keys(thing: bpy.types.Object) -> Any:
    return thing.data.shape_keys.key_blocks if thing.data.shape_keys else {}


def _tolerance(fap: Fap) -> float:
    allowed = TOLERANCE_RAD if fap.unit == "AU" else TOLERANCE_M
    return allowed / reference_points().units[fap.unit]


def _remove(rig: bpy.types.Object, names: Sequence[str]) -> None:
    for thing in (thing for thing in _meshes(rig) if thing.data.shape_keys):
        keys = thing.data.shape_keys.key_blocks
        ours = [name + end for name in names for end in _SUFFIX_SIGNS if name + end in keys]
        for name in ours:
            keys[name].driver_remove("value")
            thing.shape_key_remove(keys[name])
        if ours and len(keys) == 1:
            thing.shape_key_clear()
    for name in (name for name in names if name in rig):
        del rig[name]
    if names and _MARK in rig.data and not any(name in rig for name in BY_CHANNEL):
        del rig.data[_MARK]
