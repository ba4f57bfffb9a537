"""Find the contractions that bring the feature points nearest to a stream's targets."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...face.mpeg4 import fap_table
from ...face.mpeg4.fap_table import LOWER_LIP, UPPER_LIP
from ...motion import channels
from ...motion.channels import FLARE, JAW, ROUND, SEAL, SPREAD, TUCK, both
from . import point_moves
from .high_level_faps import NAMES
from .least_squares import Problem, solve
from .point_targets import PointTargets

# The jaw has no zone to make up for it. Programs differ on how far the jaw carries the lower lip
# back and the chin down, and on whether a cheek lifts its lid.
_FAP_WEIGHTS = {
    fap_table.OPEN_JAW: 6,
    fap_table.PUSH_LOWER_LIP: 0.4,
    fap_table.RAISE_CHIN: 0,
    21: 0.3,
    22: 0.3,
}
_GAP_WEIGHT, _SHUT_WEIGHT = 1.0, 6.0
# A muscle that also does what no FAP measures must explain more, to be worth contracting.
_RELUCTANCE = {
    TUCK: 12, FLARE: 4, SPREAD: 3, "mentalis": 3, channels.LOWER_LIP: 3,
    **both(levator_nasi=12, buccinator=3, levator_palpebrae=2, blink=2, zygomaticus=0.3),
}  # fmt: skip
_UPPER, _LOWER = (*UPPER_LIP, *fap_table.OUTER_UPPER_LIP), (*LOWER_LIP, *fap_table.OUTER_LOWER_LIP)
_WIDTH, _CORNERS, _PUSHES = (6, 7, 53, 54), (12, 13, 59, 60), (16, 17)
# A muscle rests unless one of these FAPs is given. Or a stream of lids alone would smile, for the
# little that a smile lifts them.
_NEEDS = {
    JAW: (fap_table.OPEN_JAW, *_LOWER), ROUND: _WIDTH + _PUSHES, FLARE: _PUSHES, SPREAD: _WIDTH,
    SEAL: _LOWER, TUCK: (fap_table.PUSH_LOWER_LIP,), "mentalis": _LOWER,
    channels.UPPER_LIP: _UPPER, channels.LOWER_LIP: _LOWER,
    **dict.fromkeys(both(zygomaticus=1, depressor_anguli=1), _CORNERS),
    **dict.fromkeys(both(buccinator=1), _WIDTH),
    **dict.fromkeys(both(levator_nasi=1), _UPPER),
    **dict.fromkeys(both(orbicularis_oculi=1), (21, 22, 41, 42)),
    **dict.fromkeys(both(blink=1, levator_palpebrae=1), (19, 20)),
    "frontalis_inner": (31, 32), **dict.fromkeys(both(frontalis_outer=1), (33, 34, 35, 36)),
    **dict.fromkeys(both(corrugator=1), (*fap_table.BROWS, *fap_table.SQUEEZES)),
    **dict.fromkeys((channels.TONGUE_UP, channels.TONGUE_OUT), fap_table.TONGUE),
}  # fmt: skip
_LEAST_COST, _MISFIT = 0.0006, 0.0002  # In mm². At that misfit, the costs double.
_TRIAL_FRAMES = 200
_NARROW_MM = 5  # Lips any further apart make no contact.
_NEARLY_SEALED = 0.85
# In mm²: what a whole seal may cost, and the misfit that doubles it.
_SEALING, _FOREIGN = 0.1, 0.05
_UNSEEN = 0.003


def fit_contractions(targets: PointTargets) -> Floats:
    """Return the best contractions, with a row for each frame and a column for each of NAMES."""
    problem, count = _problem(targets), len(targets.moves)
    # A stream that was made on another face never fits exactly, and odd muscles would chase the
    # difference. So the worse a first fit is, the more each contraction costs.
    trial = problem.only(np.unique(np.linspace(0, count - 1, _TRIAL_FRAMES).astype(int)))
    losses = (trial.residuals(_solve_with_contacts(trial)) ** 2).sum(axis=1)
    misfit = np.percentile(losses, 75) / max(targets.is_set.sum(), 1)
    problem = replace(problem, costs=problem.costs * (1 + min(misfit, 1) / _MISFIT))
    worth = _SEALING * (1 + min(misfit, 1) / _FOREIGN)
    muscles = _complete_seals(problem, _solve_with_contacts(problem), worth)
    return muscles * (muscles > _UNSEEN)


def _problem(targets: PointTargets) -> Problem:
    """Build the least-squares problem. Its measures are the FAPs, then the lips' gaps."""
    effects, is_set = _with_gaps(point_moves.shape_table()), targets.is_set
    weights = np.array([_FAP_WEIGHTS.get(n, 1.0) for n in range(len(is_set))]) * is_set
    has_gap = is_set[UPPER_LIP] & is_set[LOWER_LIP]
    gap_weights = _GAP_WEIGHT * has_gap + _SHUT_WEIGHT * targets.shut_lips[:, None]
    wanted = _with_gaps(targets.moves)
    wanted[:, len(is_set) :] *= has_gap
    return Problem(
        effects,
        _LEAST_COST * np.array([_RELUCTANCE.get(name, 1) for name in NAMES]),
        wanted,
        np.c_[np.tile(weights, (len(gap_weights), 1)), gap_weights] * effects.any(axis=0),
        targets.posed,
        *_bounds(targets),
        np.stack(list(point_moves.look_weights(targets.eyes_deg).values()), axis=1),
    )


def _with_gaps(moves: Floats) -> Floats:
    return np.c_[moves, moves[:, UPPER_LIP] + moves[:, LOWER_LIP]]


def _bounds(targets: PointTargets) -> tuple[Floats, Floats]:
    """Return each muscle's least and greatest contraction on each frame."""
    is_free = [targets.is_set[list(_NEEDS[name])].any() for name in NAMES]
    least, most = (np.where(is_free, limit, targets.posed) for limit in (0, 1))
    levels = dict(zip(NAMES, targets.posed.T, strict=True))
    levels |= point_moves.look_weights(targets.eyes_deg)
    more = targets.moves - point_moves.moves(levels)
    is_lower = more[:, fap_table.UPPER_LIDS] > 0
    lowered = -more[:, fap_table.BROWS].reshape(-1, 3, 2).min(axis=1)
    is_frown = np.maximum(lowered, more[:, fap_table.SQUEEZES]) > 0
    # One muscle must not be used only to cancel another, which many characters could not do.
    growth = {"blink": is_lower, "levator_palpebrae": ~is_lower, "corrugator": is_frown}
    for muscle, may_grow in growth.items():
        pair = _columns_of(muscle)
        most[:, pair] = np.where(may_grow, most[:, pair], targets.posed[:, pair])
    blinks = _columns_of("blink")
    for bound in least, most:
        bound[:, blinks] = np.maximum(bound[:, blinks], targets.shut_eyes)
    return least, most


def _complete_seals(problem: Problem, muscles: Floats, worth: float) -> Floats:
    """Make near seals whole where that costs under `worth`. Only whole ones shut every mouth."""
    rows = np.flatnonzero(muscles[:, NAMES.index(SEAL)] > _NEARLY_SEALED)
    some = problem.only(rows)
    some.least[:, NAMES.index(SEAL)] = some.most[:, NAMES.index(SEAL)]
    other = solve(some, muscles[rows])
    is_near = some.loss(other) < some.loss(muscles[rows]) + worth
    muscles[rows[is_near]] = other[is_near]
    return muscles


def _columns_of(muscle: str) -> list[int]:
    return [NAMES.index(name) for name in both(**{muscle: 1})]


def _solve_with_contacts(problem: Problem) -> Floats:
    """Solve from rest, and again from each lip contact, which a search from rest may miss."""
    muscles = solve(problem, problem.usual)
    gaps = -problem.wanted[:, -len(UPPER_LIP)]
    for contact in SEAL, TUCK:
        rows = np.flatnonzero((gaps < _NARROW_MM) & (problem.loss(muscles) > _LEAST_COST))
        some, start = problem.only(rows), muscles[rows]
        start[:, NAMES.index(contact)] = 1
        other = solve(some, start)
        is_better = some.loss(other) < some.loss(muscles[rows])
        muscles[rows[is_better]] = other[is_better]
    return muscles
