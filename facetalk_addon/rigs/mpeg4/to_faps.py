"""Convert a Performance to a FAP stream at the same frame rate."""

import math

import numpy as np

from ...face.mpeg4 import fap_table
from ...motion.channels import PART_OF
from ...motion.fap_stream import LOW_LEVEL, WIDTHS, FapStream
from ...motion.performance import Channels, Performance
from ..retarget import own_head, to_tracks
from ..retarget.aim import aim
from . import fap_angles, point_moves


def to_stream(performance: Performance) -> FapStream:
    """Return the stream that a performance was read from, or else one measured from its muscles."""
    stream, fps = performance.stream, performance.fps
    if stream is None:
        return _measure(performance)
    return stream if math.isclose(stream.fps, fps, rel_tol=1e-5) else _resample(stream, fps)


def _measure(performance: Performance) -> FapStream:
    """Return a stream that sets every low-level FAP on every frame, so no player has to guess."""
    head, eyes = aim(performance)
    moves = point_moves.moves(_as_keyed(performance) | point_moves.look_weights(eyes))
    for name, weights in performance.sampled(performance.shapes).items():
        if name not in point_moves.SHAPES:  # A take may have shapes that no muscle makes.
            moves += np.outer(weights, point_moves.shape_moves(name))
    moves = fap_angles.with_angles(point_moves.with_streams_lids(moves), head, eyes)
    moves[:, fap_table.UNSIGNED] = np.maximum(moves[:, fap_table.UNSIGNED], 0)
    values = np.zeros((len(moves), WIDTHS.sum()))
    values[:, LOW_LEVEL] = np.rint(moves / point_moves.units())[:, min(fap_table.FAPS) :]
    masks = np.tile(WIDTHS == 1, (len(moves), 1))
    return FapStream(performance.fps, np.arange(len(moves)), masks, values)


def _as_keyed(performance: Performance) -> Channels:
    """Return the contractions as the reference head's keyframes play them, up to 1 mm off."""
    frames = np.arange(performance.frame_count)
    tracks = {c: t for c, t in own_head.tracks(performance).items() if c.name in PART_OF}
    keyed = {c.name: keys.at(frames)[0] for c, keys in to_tracks.fit_keyframes(tracks).items()}
    return {name: keyed.get(name, np.zeros(len(frames))) for name in PART_OF}


def _resample(stream: FapStream, fps: float) -> FapStream:
    """Return the stream at another frame rate. Visemes and expressions are not interpolated."""
    times, frames = stream.times, np.arange(math.ceil(stream.times[-1] * fps - 1e-6) + 1)
    places = np.interp(frames / fps, times, np.arange(len(times)))
    values = stream.values[np.rint(places).astype(int)]
    between = [np.interp(frames / fps, times, x) for x in stream.values[:, LOW_LEVEL].T]
    values[:, LOW_LEVEL] = np.rint(between).T
    values[frames / fps < times[0] - 0.5 / fps] = 0
    return FapStream(fps, frames, np.tile(stream.masks.any(axis=0), (len(frames), 1)), values)
