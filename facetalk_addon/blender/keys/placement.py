"""Decide where each control's keys go and what they add to, given the user's own animation."""

from collections.abc import Sequence
from dataclasses import replace

import bpy
import numpy as np

from ...arrays import Floats
from ...editing import anchors, key_arrays
from ...editing.edits import Edits
from ...editing.key_arrays import FRAME
from ...editing.ownership import NOBODY, Claim, assign_keys
from ...rigs.controls import Control
from ...rigs.description import Joint
from ...rigs.retarget.joints import BaseRotation
from .. import compat
from ..data import actions, fcurves, line_store
from ..data.datablocks import Datablocks
from ..data.line_store import CurveRecord, Line
from . import locate, nla_blend


class KeyPlacement:
    """Says where a new `line`'s keys go, given all the `lines` and the ones that it replaces.

    It changes nothing in the scene.
    """

    def __init__(
        self, blocks: Datablocks, line: Line, lines: Sequence[Line], replaced: Sequence[Line]
    ) -> None:
        self.blocks, self.line, self.lines = blocks, line, lines
        self._poses = {c.control: c.pose_value for each in lines for c in each.curves}
        kept = (c for old in replaced if old.nla == line.nla for c in old.curves)
        self._old_curves = {(c.control.owner, c.control.path): c for c in kept}
        self._in_strip: dict[tuple[str, str], bool] = {}
        self._user_paths: dict[str, set[str]] = {}
        self._takes_plain_keys: dict[str, bool] = {}

    def curve(self, control: Control, *, stepped: bool) -> CurveRecord:
        """Return a record with no keys yet. Stepped keys cannot add up, so they get no strip."""
        pose = self.pose(control)
        if stepped:
            user_frames = tuple(self._user_frames(control))
            return CurveRecord(control, pose, 0, stepped=True, user_frames=user_frames)
        if self.in_strip(control):
            return CurveRecord(control, pose, self.blocks.default(control), in_strip=True)
        return CurveRecord(control, pose, pose)

    def pose(self, control: Control) -> float:
        """Return the control's value without any line, which the line's keys add to."""
        if control in self._poses:
            return self._poses[control]
        unowned = self._unowned_keys(control)
        if (rests := unowned[anchors.is_anchor_key(unowned)]).size:  # What a removed line has left.
            return float(rests[0, key_arrays.VALUE])
        if key_arrays.is_generated(unowned).any():
            return self.blocks.default(control)
        return self.blocks.value(control)

    def in_strip(self, control: Control) -> bool:
        """Return whether the control's keys go in an NLA strip, and not in the active action."""
        if (place := (control.owner, control.path)) not in self._in_strip:
            self._in_strip[place] = self._needs_strip(control)
        return self._in_strip[place]

    def _needs_strip(self, control: Control) -> bool:
        name, was = control.owner, self._old_curves.get((control.owner, control.path))
        if was and not was.is_lost:  # It stays where it is, unless the user's keys are in the way.
            own = np.concatenate([self._user_frames(replace(control, index=n)) for n in range(4)])
            first, last = own.min(initial=np.inf), own.max(initial=-np.inf)
            is_in_the_way = first <= self.line.end_frame and last >= self.line.start_frame
            return was.in_strip or bool(is_in_the_way)
        if was and control.path in actions.paths_in_user_strips(self.blocks[name], generated=True):
            return len(self._user_frames(control)) > 0  # It must hide the pushed-down line.
        if name not in self._takes_plain_keys:
            saved = line_store.saved_nla_settings(self.blocks.character).get(name, {})
            self._takes_plain_keys[name] = nla_blend.takes_plain_keys(self.blocks[name], saved)
        return self.line.nla or not self._takes_plain_keys[name] or self.is_animated(control)

    def is_animated(self, control: Control) -> bool:
        """Return whether the user animates any component of the control's property."""
        name, thing = control.owner, self.blocks[control.owner]
        if name not in self._user_paths:
            active = fcurves.by_control(compat.active_channelbag(thing), name)
            keyed = {c.path for c, curve in active.items() if self._is_users_curve(c, curve)}
            self._user_paths[name] = keyed | actions.paths_in_user_strips(thing)
        return control.path in self._user_paths[name]

    def is_keyed(self, control: Control) -> bool:
        """Return whether any line has keyed the control."""
        return control in self._poses

    def is_posed(self, joint: Joint) -> bool:
        """Return whether the user has turned the joint from its rest position."""
        return any(abs(self.pose(c) - self.blocks.default(c)) > 1e-3 for c in joint.channels)

    def base_rotation(self, joint: Joint) -> BaseRotation:
        """Return the user's own rotation of the joint, which the line's motion is combined with."""
        values = np.array([[self.pose(control) for control in joint.channels]])
        if not self.in_strip(joint.rotation):
            return BaseRotation(values)
        curves = [fcurves.find_active(self.blocks, control) for control in joint.channels]
        if not any(curves) or not self.is_animated(joint.rotation):
            return BaseRotation(values, "over")
        columns = [
            [curve.evaluate(frame) if curve else pose for frame in self.line.frames]
            for curve, pose in zip(curves, values[0], strict=True)
        ]
        return BaseRotation(np.transpose(columns), "under")

    def leftover_edits(self, curve: CurveRecord) -> Edits:
        """Return the edits that a removed line left on these frames, for the new line to take."""
        unowned = key_arrays.EMPTY if curve.in_strip else self._unowned_keys(curve.control)
        is_tweak = key_arrays.is_generated(unowned) & ~anchors.is_anchor_key(unowned)
        return Edits(unowned[is_tweak & (assign_keys(unowned, [Claim(self.line.frames)]) == 0)])

    def _unowned_keys(self, control: Control) -> Floats:
        """Return the control's keys in the active action that belong to no line."""
        rows = fcurves.read(fcurves.find_active(self.blocks, control))
        return rows[assign_keys(rows, list(locate.claims(self.lines, control).values())) == NOBODY]

    def _user_frames(self, control: Control) -> Floats:
        """Return the frames of the keys that the user made outside any line."""
        unowned = self._unowned_keys(control)
        return unowned[~key_arrays.is_generated(unowned), FRAME]

    def _is_users_curve(self, control: Control, curve: bpy.types.FCurve) -> bool:
        is_special = (curve.modifiers or curve.mute) and not locate.claims(self.lines, control)
        return bool(is_special or fcurves.is_frozen(curve) or len(self._user_frames(control)))
