"""Add, key and remove the zones that play what muscles cannot of a FAP stream.

Each zone is a property of the armature, which drives a shape key on the meshes that it moves. A
head has one only while something keys it.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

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
from ..data.typed import armature_data, has_property, mesh_data
from ..skin import form_store, objects

FORMAT = 1
_MARK = "facetalk_zones"
_SUFFIX_SIGNS = {"": 1, "_back": -1}  # How a shape key's name ends.
NO_ZONES = (
    "'{}' is linked or in Edit Mode, so only its muscles play the stream. Change that, and redo."
)
TOLERANCE_M, TOLERANCE_RAD = 0.00012, 0.003
TOLERANCE_SCALE = 0.25  # Of the usual. Zones are measured from the muscles, which must be exact.
_GROUPS = {"3": "Lids", "4": "Brows", "5": "Cheeks", "6": "Tongue", "9": "Cheeks", "10": "Cheeks"}


def feature_points(character: bpy.types.Object) -> FeaturePoints:
    """Return MPEG-4's 84 feature points and units for a head that FaceTalk made or rigged."""
    rig = characters.require_character(character, to_read=True)
    if not characters.is_own_head(rig):
        raise InputError(
            f"'{rig.name}' has no feature points: only heads that FaceTalk adds, fits or rigs "
            "have. Rig it with Rig a Head, or facetalk rig --muscles."
        )
    if (form := form_store.read(rig)) is None:
        return reference_points()
    parts = {name: thing for name in ("teeth", "tongue") if (thing := objects.part(rig, name))}
    return locate_points(form, {name: objects.positions(mesh_data(t)) for name, t in parts.items()})


@contextmanager
def add_zones(rig: bpy.types.Object, performance: Performance, notes: list[str]) -> Iterator[None]:
    """Add the zones' properties for the block to key, and their shape keys if it succeeds."""
    wanted = list(performance.zones) if characters.is_own_head(rig) else []
    if wanted and rig.data.get(_MARK, FORMAT) > FORMAT:
        raise InputError(f"'{rig.name}' was made by a newer FaceTalk. Update the add-on.")
    is_editable = not wanted or _can_add_shapes(rig)
    missing = [name for name in wanted if not has_property(rig, name)]
    if missing and not is_editable:
        notes.append(NO_ZONES.format(rig.name))
    added = missing if is_editable else []
    try:
        for name in added:
            _add_property(rig, BY_CHANNEL[name])
        yield
    except BaseException:
        _remove(rig, added)
        raise
    if is_editable:
        for name in wanted:
            _add_keys(rig, BY_CHANNEL[name], performance.zones[name])


def tolerance_scale(rig: bpy.types.Object, performance: Performance) -> float:
    """Return the factor for the muscles' tolerances, which are tighter under zones."""
    return TOLERANCE_SCALE if _has_zones(rig, performance) else 1


def with_zones(
    tracks: ControlTracks, rig: bpy.types.Object, performance: Performance
) -> ControlTracks:
    """Return the tracks, with one more for each of the performance's zones that the head has."""
    if not _has_zones(rig, performance):
        return tracks
    found = dict(tracks)
    is_shut = performance.on_frames()[SEAL] > 0.999
    for name, values in performance.sampled(performance.zones).items():
        fap = BY_CHANNEL[name]
        tolerances = np.where(is_shut, TOLERANCE_SCALE, 1) * _tolerance(fap)
        if has_property(rig, name):
            found[Control(quoted(name), group=_group(fap))] = ControlTrack(values, tolerances)
    return found


def remove_unused(owners: Datablocks, lines: Sequence[Line]) -> None:
    """Remove the zones that neither these lines nor the user have keyed."""
    rig = owners.character
    if not characters.is_own_head(rig) or rig.data.get(_MARK) != FORMAT or not _can_add_shapes(rig):
        return
    keyed = {curve.control.path for line in lines for curve in line.curves}
    players = [rig.animation_data, *(strip for _, strip in actions.nla_strips(rig))]
    holders = filter(None, map(compat.channelbag_of, players))
    keyed |= {curve.data_path for holder in holders for curve in holder.fcurves}
    keyed |= {curve.data_path for curve in getattr(rig.animation_data, "drivers", ())}
    keyed |= actions.paths_in_user_strips(rig)  # With those inside meta strips.
    _remove(rig, [n for n in BY_CHANNEL if has_property(rig, n) and quoted(n) not in keyed])


def _has_zones(rig: bpy.types.Object, performance: Performance) -> bool:
    return performance.stream is not None and characters.is_own_head(rig)


def _group(fap: Fap) -> str:
    if fap.point in PUPILS:
        return "Eyes"
    return "Jaw" if fap.point == "2.1" else _GROUPS.get(fap.point.partition(".")[0], "Lips")


def _can_add_shapes(rig: bpy.types.Object) -> bool:
    things = (rig, *objects.followers(rig))
    return not any(t.override_library or t.data.library or t.mode == "EDIT" for t in things)


def _add_property(rig: bpy.types.Object, fap: Fap) -> None:
    armature_data(rig)[_MARK] = FORMAT
    description = f"What the muscles leave undone of MPEG-4's FAP {fap.number}, in {fap.unit}"
    drivers.add_property(rig, fap.channel, 0.0, description=description, step=100, precision=0)


def _add_keys(rig: bpy.types.Object, fap: Fap, values: Floats) -> None:
    """Add a zone's driven shape keys: one for each direction, as game engines may clip at zero."""
    from . import add_head, fap_shape_keys  # With SciPy, which a head on shape keys seldom needs.

    name, step = fap.channel, fap_shape_keys.step_of(fap)
    least = min(_tolerance(fap), np.abs(values).max())
    signs = {name + end: s for end, s in _SUFFIX_SIGNS.items() if (s * values).max() >= least}
    for thing, moves in fap_shape_keys.moves_of(rig, fap).items():
        # One that exists is kept, since the user may have sculpted it.
        for key_name in [each for each in signs if each not in objects.shape_keys(thing)]:
            (key,) = add_head.add_keys(thing, {key_name: signs[key_name] * moves})
            drivers.drive_by(key, "value", f"{name}/{signs[key_name] * step}", rig, [name])
        keys = _zone_keys(thing, [name])
        for key in keys:  # One alone goes both ways, in case of an edit.
            key.slider_min, key.slider_max = -10 * (len(keys) == 1), 10


def _zone_keys(thing: bpy.types.Object, zones: Sequence[str]) -> list[bpy.types.ShapeKey]:
    keys = objects.shape_keys(thing)
    return [keys[name + end] for name in zones for end in _SUFFIX_SIGNS if name + end in keys]


def _tolerance(fap: Fap) -> float:
    allowed = TOLERANCE_RAD if fap.unit == "AU" else TOLERANCE_M
    return allowed / reference_points().units[fap.unit]


def _remove(rig: bpy.types.Object, names: Sequence[str]) -> None:
    """Remove these zones' shape keys, drivers and properties."""
    for thing in objects.meshes(rig):
        ours = _zone_keys(thing, names)
        for key in ours:
            key.driver_remove("value")
            thing.shape_key_remove(key)
        if ours and len(objects.shape_keys(thing)) == 1:
            thing.shape_key_clear()
    for name in names:
        rig.pop(name, None)
    if names and not any(has_property(rig, name) for name in BY_CHANNEL):
        rig.data.pop(_MARK, None)
