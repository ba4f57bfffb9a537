"""Retarget a Performance to tracks for a character's controls, and fit keyframes to them."""

from collections.abc import Mapping as Table
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...motion import fit_keys, neck_and_chest
from ...motion.channels import PART_OF, SEAL
from ...motion.performance import Channels, Performance
from ..controls import Control, ControlTrack, key_control
from ..description import RigDescription
from ..drawn_mouths import MOUTHS, choose_mouths
from ..face_bones import SLIDES
from ..link_sources import SOURCES, source_values
from ..mapping import Link, Mapping
from ..match_names import matches
from ..orientation import orientation_of
from .aim import AHEAD, Listener, aim
from .joints import BaseRotation, JointMover, TrackItems

TOLERANCE = 0.028
HELD_TOLERANCE = 0.008  # Where a muscle rests. A jaw left ajar shows.
CONTACT_TOLERANCE = 0.002  # Where it is fully contracted: shut lips, shut lids.
AT_CONTACT = 0.15  # Of the usual tolerance, for all the controls that make a contact together.
# Degrees in a preview.
_PREVIEW_DEG = {"head": (-14, 0, 0), "neck": (-10, 0, 0), "chest": (-5, 0, 0), "eye": (0, 22, 0)}

ControlTracks = dict[Control, ControlTrack]


def tracks(
    performance: Performance,
    mapping: Mapping,
    rig: RigDescription,
    listener: Listener = AHEAD,
    bases: Table[Control, BaseRotation] | None = None,
    tolerance_scale: float = 1,
) -> ControlTracks:
    """Return a track for each control that the performance moves.

    `tolerance_scale` scales the face's tolerances, and with them what counts as a move.
    """
    gains = {link.source: link.gain for link in reversed(mapping.links)}
    head, eyes = aim(performance, listener, gains.get("head", 0))
    chest = neck_and_chest.chest_angles(performance) if "chest" in gains else 0 * head
    neck = neck_and_chest.neck_angles(head - chest, performance.fps) * ("neck" in gains)
    angles = {"head": head - neck - chest, "neck": neck, "chest": chest}
    angles["eye"] = np.c_[eyes, 0 * eyes[:, 0]]
    signals = source_values(performance, eyes, mapping.sources)
    mover = JointMover(rig, mapping.links, orientation_of(rig, mapping.links), signals, angles)
    found: ControlTracks = {}
    for link in (link for link in mapping.links if link.gain):
        for control, track in _link_tracks(link, mover, bases or {}):
            values, tolerances = track.values, track.tolerances * _contact_factor(link, signals)
            if control.group not in ("Head", "Eyes"):
                tolerances = tolerances * tolerance_scale
            if before := found.get(control):
                values = before.values + values
                tolerances = np.minimum(before.tolerances, tolerances)
            found[control] = ControlTrack(values, tolerances)
    found = _extra_shape_tracks(performance, mapping, rig) | found
    return _drop_still(found) | _drawn_mouth_tracks(performance, mapping)


def preview_tracks(
    link: Link, mapping: Mapping, rig: RigDescription, base: BaseRotation | None
) -> ControlTracks:
    """Return tracks of one frame that show one link at full strength."""
    if link.source in MOUTHS:
        return _tracks_showing([link.source], mapping)
    full = next(iter(SLIDES.get(link.source, {"jawOpen" if link.source == "jaw" else link.source})))
    signals = {name: np.array([float(name == full)]) for name in SOURCES}
    angles = {name: np.array([degrees], float) for name, degrees in _PREVIEW_DEG.items()}
    mover = JointMover(rig, mapping.links, orientation_of(rig, mapping.links), signals, angles)
    joint = rig.joint(link.kind, link.target)
    return dict(_link_tracks(link, mover, {joint.rotation: base} if joint and base else {}))


def fit_keyframes(wanted: ControlTracks) -> dict[Control, fit_keys.Keys]:
    """Fit sparse keyframes to each track, within its tolerances."""
    smooth = {control: track for control, track in wanted.items() if not track.stepped}
    curves = smooth.values()
    keys = fit_keys.fit([t.values for t in curves], [t.tolerances for t in curves])
    found = dict(zip(smooth, keys, strict=True))
    return {c: found.get(c) or fit_keys.stepped_keys(t.values) for c, t in wanted.items()}


def _link_tracks(link: Link, mover: JointMover, bases: Table[Control, BaseRotation]) -> TrackItems:
    rig = mover.rig
    if joint := rig.joint(link.kind, link.target):
        yield from mover.tracks(link, bases.get(joint.rotation))
    amounts: Table[Control, float] = {}
    if link.kind == "shape":
        meshes = (m for m, keys in rig.shapes.items() if link.target in keys)
        amounts = {key_control(m, link.target): 1 for m in meshes if link.owner in ("", m)}
    elif link.kind == "property":
        amounts = {Control(link.target, link.index, owner=link.owner): 1}
    elif link.kind == "pose":
        amounts = rig.poses.get(link.target, {})
    for control, amount in amounts.items():
        values, gain = mover.sources[link.source], link.gain * amount
        track = ControlTrack(gain * values, abs(gain) * _tolerances(values))
        yield replace(control, group=link.group), track


def _extra_shape_tracks(
    performance: Performance, mapping: Mapping, rig: RigDescription
) -> ControlTracks:
    """Return tracks for captured ARKit shapes that no muscle makes, such as cheekPuff."""
    extra = {name: x for name, x in performance.shapes.items() if name not in SOURCES}
    if not extra or not {"mouthPucker", "mouthFunnel"} & set(mapping.sources):
        return {}
    weights = performance.sampled(extra)
    return {
        control: ControlTrack(weights[match.entry], _tolerances(weights[match.entry]))
        for mesh, keys in rig.shapes.items()
        for match in matches(keys, extra)
        if (control := key_control(mesh, match.name)) not in rig.driven
    }


def _tolerances(values: Floats) -> Floats:
    relaxed = np.pad(values < 0.001, 2, constant_values=True)
    rests = relaxed[:-4] & relaxed[2:-2] & relaxed[4:]
    return np.where(values > 0.999, CONTACT_TOLERANCE, np.where(rests, HELD_TOLERANCE, TOLERANCE))


def _contact_factor(link: Link, signals: Channels) -> Floats | float:
    """Return the factor that tightens a link's tolerance while the lips or the lids are shut."""
    if link.source in PART_OF:  # On our own head, one muscle makes each contact.
        return 1
    if link.source in ("jawOpen", "mouthClose"):  # Any excess of one drives the lips through.
        gap = signals["jawOpen"] * (1 - signals[SEAL])
        return np.clip(gap / (2 * TOLERANCE), AT_CONTACT, 1)
    if link.group in ("Jaw", "Lips"):
        return np.where(signals[SEAL] > 0.999, AT_CONTACT, 1)
    is_shut = np.maximum(signals["blink_left"], signals["blink_right"]) > 0.999
    return np.where(is_shut, AT_CONTACT, 1) if link.group == "Lids" else 1


def _drop_still(found: ControlTracks) -> ControlTracks:
    """Drop the tracks that stay within their tolerances, but keep each quaternion whole."""
    moving = {control for control, t in found.items() if (np.abs(t.values) > t.tolerances).any()}
    whole = {(c.owner, c.path) for c in moving if c.path.endswith(("quaternion", "axis_angle"))}
    return {c: t for c, t in found.items() if c in moving or (c.owner, c.path) in whole}


def _drawn_mouth_tracks(performance: Performance, mapping: Mapping) -> ControlTracks:
    drawn = list(dict.fromkeys(link.source for link in mapping.links if link.source in MOUTHS))
    showing = choose_mouths(performance, drawn, mapping.hold) if drawn else []
    return _tracks_showing(showing, mapping)


def _tracks_showing(showing: list[str], mapping: Mapping) -> ControlTracks:
    """Return the stepped tracks that show the given mouth on each frame."""
    values: dict[Control, Floats] = {}
    for link in (link for link in mapping.links if link.source in MOUTHS):
        control = Control(link.target, link.index, link.group, link.owner)
        is_drawing = link.kind == "drawing"
        track = values.setdefault(control, np.full(len(showing), float(is_drawing)))
        track[np.equal(showing, link.source)] = 0 if is_drawing else link.gain
    return {control: ControlTrack(x, 0 * x, stepped=True) for control, x in values.items()}
