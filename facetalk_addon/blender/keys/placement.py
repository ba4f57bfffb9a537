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
from ..data.datablocks import Datablocks, default_of
from ..data.line_store import CurveRecord, Line
from . import locate, nla_blend


class KeyPlacement:
    """It only reads. `line` is the new one; it takes the place of the `replaced` among `lines`."""

    def __init__(
        self, blocks: Datablocks, line: Line, lines: Sequence[Line], replaced: Sequence[Line]
    ) -> None:
        self.blocks, self.line, self.lines = blocks, line, lines
        self._poses = {c.control: c.pose_value for each in lines for c in each.curves}
        kept = (c for old in replaced if old.nla == line.nla for c in old.curves)
        self._were = {(c.control.owner, c.control.path): c for c in kept}
        self._in_strip: dict[tuple[str, str], bool] = {}
        self._theirs: dict[str, set[str]] = {}
        self._is_open: dict[str, bool] = {}

    def curve(self, control: Control, *, stepped: bool) -> CurveRecord:
        """With no keys yet. Drawings replace each other, so they cannot add in a strip."""
        pose = self.pose(control)
        if stepped:
            return CurveRecord(
                control, pose, 0, stepped=True, user_frames=tuple(self._own(control))
            )
        if self.in_strip(control):
            return CurveRecord(control, pose, default_of(self.blocks[control.owner], control), True)
        return CurveRecord(control, pose, pose)

    def pose(self, control: Control) -> float:
        if control in self._poses:
            return self._poses[control]
        loose = self._loose(control)
        if (rests := loose[anchors.is_anchor_key(loose)]).size:  # What a removed line has left.
            return float(rests[0, key_arrays.VALUE])
        if key_arrays.is_generated(loose).any():
            return default_of(self.blocks[control.owner], control)
        return self.blocks.value(control)

    def in_strip(self, control: Control) -> bool:
        if (place := (control.owner, control.path)) not in self._in_strip:
            self._in_strip[place] = self._needs_strip(control)
        return self._in_strip[place]

    def _needs_strip(self, control: Control) -> bool:
        name, was = control.owner, self._were.get((control.owner, control.path))
        if was and not was.is_lost:  # It stays where it is, unless the user's keys are in the way.
            own = np.concatenate([self._own(replace(control, index=n)) for n in range(4)])
            first, last = own.min(initial=np.inf), own.max(initial=-np.inf)
            return was.in_strip or bool(
                first <= self.line.end_frame and last >= self.line.start_frame
            )
        if was and control.path in actions.paths_in_user_strips(self.blocks[name], generated=True):
            return bool(len(self._own(control)))  # It must replace the line that was pushed down.
        if name not in self._is_open:
            borrowed = line_store.saved_nla_settings(self.blocks.character).get(name, {})
            self._is_open[name] = nla_blend.takes_plain_keys(self.blocks[name], borrowed)
        return self.line.nla or not self._is_open[name] or self.is_animated(control)

    def is_animated(self, control: Control) -> bool:
        """By the user."""
        name = control.owner
        if name not in self._theirs:
            self._theirs[name] = actions.paths_in_user_strips(self.blocks[name]) | {
                curve.data_path
                for curve in getattr(compat.active_channelbag(self.blocks[name]), "fcurves", ())
                if self._is_theirs(Control(curve.data_path, curve.array_index, owner=name), curve)
            }
        return control.path in self._theirs[name]

    def is_keyed(self, control: Control) -> bool:
        """By any line."""
        return control in self._poses

    def is_posed(self, joint: Joint) -> bool:
        thing, channels = self.blocks[joint.rotation.owner], joint.channels
        return any(abs(self.pose(c) - default_of(thing, c)) > 1e-3 for c in channels)

    def base_rotation(self, joint: Joint) -> BaseRotation:
        channels = joint.channels
        values = np.array([[self.pose(control) for control in channels]])
        if not self.in_strip(joint.rotation):
            return BaseRotation(values)
        curves = [self._active(control) for control in channels]
        if not any(curves) or not self.is_animated(joint.rotation):
            return BaseRotation(values, "over")
        columns = [
            [curve.evaluate(frame) if curve else pose for frame in self.line.frames]
            for curve, pose in zip(curves, values[0], strict=True)
        ]
        return BaseRotation(np.transpose(columns), "under")

    def leftover_edits(self, curve: CurveRecord) -> Edits:
        """Tweaks that a removed line left in these frames."""
        loose = key_arrays.EMPTY if curve.in_strip else self._loose(curve.control)
        is_tweak = key_arrays.is_generated(loose) & ~anchors.is_anchor_key(loose)
        return Edits(loose[is_tweak & (assign_keys(loose, [Claim(self.line.frames)]) == 0)])

    def _active(self, control: Control) -> bpy.types.FCurve | None:
        return fcurves.find(compat.active_channelbag(self.blocks[control.owner]), control)

    def _loose(self, control: Control) -> Floats:
        """The keys in the owner's action that belong to no line."""
        fcurve = self._active(control)
        rows = fcurves.read(fcurve) if fcurve else key_arrays.EMPTY
        return rows[assign_keys(rows, list(locate.claims(self.lines, control).values())) == NOBODY]

    def _own(self, control: Control) -> Floats:
        """The frames of those that the user made."""
        loose = self._loose(control)
        return loose[~key_arrays.is_generated(loose), FRAME]

    def _is_theirs(self, control: Control, curve: bpy.types.FCurve) -> bool:
        is_special = (curve.modifiers or curve.mute) and not locate.claims(self.lines, control)
        return bool(is_special or fcurves.is_frozen(curve) or len(self._own(control)))
