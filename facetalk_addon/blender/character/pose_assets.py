"""Read pose assets, short actions and pose markers as offsets of a character's controls."""

import re
from collections.abc import Iterator
from dataclasses import replace

import bpy

from ...rigs.controls import Control
from ...rigs.match_names import normalize_name
from .. import compat
from ..data import actions
from ..data.datablocks import Datablocks

MOST_KEYS = 2  # From rest to the pose. An action with more is an animation.
_BODY = re.compile(
    "(?i)arm(?!ature)|hand(?!le)|finger|shoulder|spine|torso|hip|pelvis|thigh|leg|foot"
)
_RESTS = ("rest", "neutral", "sil", "x", "idle")


def find_poses(blocks: Datablocks) -> dict[str, dict[Control, float]]:
    """Return each face pose's difference from the one named for rest, or from the defaults."""
    found = {name: values for name, values in _poses(blocks) if values}
    names = (n for n in found if any(normalize_name(word) in _RESTS for word in _last_words(n)))
    rest = found.get(next(names, ""), {})
    # A pose asset keys every selected bone, wherever it stands.
    first = next(iter(found.values())) if len(found) > 2 else {}
    common = {c for c, x in first.items() if all(each.get(c) == x for each in found.values())}
    changes = {
        name: {
            control: change
            for control, value in values.items()
            if control not in common
            and (change := value - rest.get(control, blocks.default(control)))
        }
        for name, values in found.items()
    }
    # "Angry" may as well be a pose of the fists.
    return {n: x for n, x in changes.items() if not any(map(_is_of_the_body, x))}


def _is_of_the_body(control: Control) -> bool:
    return control.path.startswith("pose") and bool(_BODY.search(control.name))


def _last_words(name: str) -> list[str]:
    """Return a list with the name's last word, or an empty one."""
    return name.replace("_", " ").replace("-", " ").replace(".", " ").split()[-1:]


def _poses(blocks: Datablocks) -> Iterator[tuple[str, dict[Control, float]]]:
    """Yield the name and values of each pose marker and short action that is not ours."""
    for action in (action for action in bpy.data.actions if not actions.is_ours(action)):
        curves = compat.curves_in(action)
        for marker in action.pose_markers:
            yield marker.name, _values(blocks, curves, marker.frame)
        if not action.pose_markers and all(len(c.keyframe_points) <= MOST_KEYS for c in curves):
            yield action.name, _values(blocks, curves, action.curve_frame_range[1])


def _values(
    blocks: Datablocks, curves: list[bpy.types.FCurve], frame: float
) -> dict[Control, float]:
    """Return these curves' values for bones, properties and shape keys, but not the object."""
    values, meshes = {}, blocks.shape_keys()
    for curve in (curve for curve in curves if "[" in curve.data_path):
        for owner in meshes if curve.data_path.startswith("key_blocks") else [""]:
            if blocks.has(control := Control(curve.data_path, curve.array_index, owner=owner)):
                values[control] = curve.evaluate(frame)
    # A quaternion and its negative are one rotation, but only the nearer can be blended.
    quaternions = (control for control in values if control.path.endswith("quaternion"))
    flipped = {c for c in quaternions if values.get(replace(c, index=0), 1) < 0}
    return {control: -x if control in flipped else x for control, x in values.items()}
