"""Convert a FAP stream to a Performance: muscles for any rig, and zones for FaceTalk's heads."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import PchipInterpolator

from ...arrays import Floats
from ...motion.capture import from_capture, resample
from ...motion.channels import JAW
from ...motion.fap_stream import FapStream
from ...motion.performance import Channels, Performance
from ...speech.utterance import RATE
from . import fap_angles, fit_muscles, point_moves, residual_zones
from .high_level_faps import NAMES
from .point_targets import targets_of

_SMOOTH_S = 0.06  # Straight lines between frames any further apart would show their corners.


def to_performance(stream: FapStream, fps: float) -> Performance:
    thinned = stream.only(np.unique(np.floor(stream.times * RATE + 1e-6), return_index=True)[1])
    # A held pose is worked out once.
    _, firsts, rows = np.unique(thinned.values, axis=0, return_index=True, return_inverse=True)
    poses = replace(thinned.only(firsts), masks=stream.masks.any(axis=0, keepdims=True))
    face, zones = _fit_poses(poses)
    curves = {name: values[rows.ravel()] for name, values in (face | zones).items()}
    times, curves = _interpolate(*_start_at_rest(thinned.times, curves, stream.fps), fps)
    performance = from_capture(times, curves, fps)
    length = len(performance.channels[JAW])
    zones = {name: resample(times, curves[name], fps, length) for name in zones}
    return replace(performance, stream=stream, zones=zones)


def _fit_poses(stream: FapStream) -> tuple[Channels, Channels]:
    """Return the channels and the zones that best give each frame of the stream."""
    targets = targets_of(stream)
    muscles = dict(zip(NAMES, fit_muscles.fit_contractions(targets).T, strict=True))
    zones = residual_zones.fit_zones(targets, muscles | point_moves.look_weights(targets.eyes_deg))
    return muscles | fap_angles.channels(targets.head_deg, targets.eyes_deg), zones


def _start_at_rest(times: Floats, curves: Channels, fps: float) -> tuple[Floats, Channels]:
    """Add neutral frames before a stream that begins late."""
    before = [0, times[0] - 1 / fps] if times[0] else []
    return np.r_[before, times], {n: np.r_[np.zeros(len(before)), x] for n, x in curves.items()}


def _interpolate(times: Floats, curves: Channels, fps: float) -> tuple[Floats, Channels]:
    """Fill in a sparse stream with smooth curves through its frames that never overshoot."""
    if np.diff(times).max(initial=0) < _SMOOTH_S:
        return times, curves
    rate = min(fps, RATE)
    dense = np.union1d(times, np.arange(times[-1] * rate) / rate)
    dense = dense[np.r_[np.diff(dense) > 1e-6, True]]
    return dense, {n: PchipInterpolator(times, x)(dense) for n, x in curves.items() if x.any()}
