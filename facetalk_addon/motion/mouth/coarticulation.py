"""Blend neighbouring shapes by dominance (Cohen and Massaro, 1993)."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Ints
from ...speech.utterance import RATE
from ..channels import FLARE, JAW, ROUND, SPREAD
from ..performance import Channels
from ..signals import samples_in_spans, smooth
from .segments import CORNERS_LEAD_S, LEAD_S, REACH_S, ROUNDING_REACH_S, Segment, reaches
from .visemes import MUSCLES, shape_of

UNHELD_S = 0.045  # A segment's shape is held, but for this much at either end.
FALLOFF, SHARPNESS = 3.5, 1.6  # θ and c in exp(-θ·d^c), where d is 1 at the end of the reach.
WINDOW = 1.7  # In reaches. Beyond it, a segment has no effect.
JAW_INERTIA_S, LIP_INERTIA_S = 0.018, 0.024


def coarticulate(run: Sequence[Segment], effort: Floats, length: int) -> Channels:
    """Return a curve for each of MUSCLES, blended from the segments' targets times `effort`."""
    shapes = [shape_of(segment.part) for segment in run]
    targets = np.array([shape.targets for shape in shapes], float)
    strengths = np.array([shape.dominance for shape in shapes])
    before, after = reaches(run)
    usual = dominances(run, before * REACH_S, after * REACH_S, LEAD_S, length)
    before, after = before * ROUNDING_REACH_S, after * ROUNDING_REACH_S
    corners = dominances(run, before, after, CORNERS_LEAD_S, length)
    channels = {}
    for column, muscle in enumerate(MUSCLES):
        samples, owner, falloff = corners if muscle in (ROUND, SPREAD) else usual
        dominance = falloff * strengths[owner, column]
        wanted = with_effort(muscle, targets[:, column], effort)
        total = np.bincount(samples, dominance * wanted[owner], length)
        blend = total / (np.bincount(samples, dominance, length) + 1e-9)
        channels[muscle] = smooth(blend, JAW_INERTIA_S if muscle == JAW else LIP_INERTIA_S)
    return channels


def with_effort(muscle: str, targets: Floats, effort: Floats) -> Floats:
    """Scale a muscle's targets by effort, which opens the mouth but hardly changes rounding."""
    return targets * (effort**0.3 if muscle in (ROUND, FLARE) else effort)


def dominances(
    run: Sequence[Segment], before: Floats, after: Floats, lead: float, length: int
) -> tuple[Ints, Ints, Floats]:
    """Return parallel arrays: sample index, segment index, and that segment's dominance."""
    start, end = np.array([(segment.start, segment.end) for segment in run]).T - lead
    silent = np.array([segment.part is None for segment in run])
    edge = np.minimum((end - start) / 2, np.where(silent, 0, UNHELD_S))
    start, end, before, after = start + edge, end - edge, before + edge, after + edge
    samples, owner = samples_in_spans(start - WINDOW * before, end + WINDOW * after, length)
    now = samples / RATE
    away = np.maximum((start[owner] - now) / before[owner], (now - end[owner]) / after[owner])
    falloff = np.exp(-FALLOFF * np.maximum(away, 0) ** SHARPNESS)
    return samples, owner, np.maximum(falloff - np.exp(-FALLOFF * WINDOW**SHARPNESS), 0)
