"""The numpy solver, on the reference head and on cases with a known answer."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from facetalk_addon.face.head.anatomy import Muscle, reference_anatomy
from facetalk_addon.face.skin import tissue
from facetalk_addon.face.skin.flesh import create_flesh
from facetalk_addon.face.skin.muscle_forces import muscle_pull
from facetalk_addon.face.skin.reference_flesh import cage, reference_flesh
from facetalk_addon.face.skin.solver import Solver
from facetalk_addon.face.skin.springs import Integrator, SpringNetwork, Springs
from facetalk_addon.face.skin.tissue import Tissue
from facetalk_addon.motion.channels import CONTRACTIONS, JAW, both

NAMES = [channel.name for channel in CONTRACTIONS]
SMILE = both(zygomaticus=1)


@pytest.fixture(scope="module")
def solver():
    return Solver(reference_flesh())


def mm(points, others=None):
    return 1000 * np.linalg.norm(
        points - (reference_flesh().rest if others is None else others), axis=-1
    )


def pair(rate=10.0):
    """Two particles, 1 apart, on one spring."""
    net = SpringNetwork(np.array([[0, 1]]), np.ones(1), np.ones(1), np.ones(2), np.full(2, rate))
    return Springs(net), np.array([[-0.5, 0, 0], [0.5, 0, 0]])


@pytest.mark.parametrize("drawn", [-0.4, 0.2, 3.0])
def test_a_spring_between_two_anchors_settles_where_the_forces_balance(drawn):
    springs, rest = pair()
    # Each tie is stretched by half of (drawn - lengthening), and balances the spring.
    stiffness = tissue.SHEAR + tissue.STRETCH * (drawn > 0)
    lengthening = drawn / (1 + 2 * stiffness)
    if lengthening > tissue.KNEE:
        extra = 2 * tissue.STIFFEN
        lengthening = (drawn + extra * tissue.KNEE) / (1 + 2 * stiffness + extra)
    points = springs.settle(rest, rest * (1 + drawn), passes=60)
    assert points[1, 0] - points[0, 0] == pytest.approx(1 + lengthening, abs=1e-9)


def test_a_mass_swings_as_a_damped_oscillator_does():
    rate, damping, step = 10.0, 0.2, 0.002
    springs, rest = pair(rate)
    motion = Integrator(springs, rest + [0, 0, 1], step, damping)
    heights = [motion.step(rest, springs.rest_shear(rest))[0, 2] for _ in range(600)]
    t, swing = step * np.arange(1, 601), rate * np.sqrt(1 - damping**2)
    exact = np.exp(-damping * rate * t) * (
        np.cos(swing * t) + damping * rate / swing * np.sin(swing * t)
    )
    assert heights == pytest.approx(exact, abs=0.01)


def test_relaxed_muscles_leave_the_rest_shape(solver):
    assert mm(solver.settle({})).max() < 1e-6
    assert mm(Solver(reference_flesh(), Tissue(4, 0.1, 90)).settle({})).max() < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fps", "frames", "made_of"),
    [(72, 1000, Tissue(0.5, 0.1, 90)), (0.5, 4, Tissue(4, 2, 15)), (24, 40, Tissue())],
)
def test_jumps_between_extremes_stay_bounded_and_come_back_to_rest(fps, frames, made_of):
    jumps = np.random.default_rng(1).integers(0, 2, (frames, len(NAMES)))
    poses = [{}, dict.fromkeys(NAMES, 1), *(dict(zip(NAMES, row, strict=True)) for row in jumps)]
    poses += [{}] * max(2, round(2 * fps))
    furthest = [
        mm(points).max() for points in Solver(reference_flesh(), made_of).simulate(poses, fps)
    ]
    assert 25 < max(furthest) < 100
    assert furthest[-1] < 0.1


@pytest.mark.parametrize("factor", [0.01, 1000])
def test_a_head_of_another_size_makes_the_same_face(solver, factor):
    points, quads = cage()
    other = Solver(create_flesh(points * factor, quads, reference_anatomy().scaled(factor)))
    poses = [{}, *[SMILE | {JAW: 0.5, "blink_left": 1}] * 2]
    *_, found = other.simulate(poses, 24)
    *_, wanted = solver.simulate(poses, 24)
    assert mm(found / factor, wanted).max() < 0.01


def test_the_face_does_not_depend_on_the_frame_rate(solver):
    def after_a_quarter_second(fps):
        ramp = np.linspace(0, 1, fps // 4 + 1)
        return list(solver.simulate([both(zygomaticus=x) for x in ramp], fps))[-1]

    assert mm(after_a_quarter_second(24), after_a_quarter_second(240)).max() < 0.2


def test_loose_cheeks_overshoot_and_then_settle_on_the_held_pose(solver):
    def past_the_end(damping):
        held, poses = solver.settle(SMILE), [{}, *[SMILE] * 60]
        frames = np.array(
            list(Solver(reference_flesh(), Tissue(damping=damping)).simulate(poses, 48))
        )
        assert mm(frames[-1], held).max() < 0.05
        return (mm(frames) - mm(held)).max()

    assert past_the_end(0.2) > 1 > 0.2 > past_the_end(1.5)


def test_flesh_lags_behind_a_head_that_is_jerked_up(solver):
    placements = np.tile(np.eye(4), (12, 1, 1))
    placements[:, 2, 3] = 0.5 * 5 * (np.arange(12) / 24) ** 2  # At 5 m/s².
    sag = list(solver.simulate([{}] * 12, 24, placements))[9] - reference_flesh().rest
    assert -0.003 < sag[:, 2].min() < -0.0005
    assert sag[:, 2].max() < 0.0003


def test_squeezed_cheeks_swell(solver):
    flesh = reference_flesh()
    thin = Solver(replace(flesh, swell=0 * flesh.swell))
    thickness = np.linalg.norm(flesh.swell, axis=1)
    outward = ((solver.settle(SMILE) - thin.settle(SMILE)) * flesh.swell).sum(axis=1)
    assert (outward[thickness > 0] / thickness[thickness > 0]).max() > 0.0005


def test_lips_pulled_back_stop_at_the_teeth():
    flesh = reference_flesh()
    back = Muscle("Back", JAW, "sheet", (0, -0.09, 0.262), (0, -0.14, 0.262), 0.015, 0.008)
    lining = np.linalg.norm(flesh.rest - (0, -0.138, 0.262), axis=1).argmin()

    def depth(solids):
        anatomy = replace(
            flesh.anatomy, muscles=(back,), solids=solids, jaw=replace(flesh.anatomy.jaw, angle=0)
        )
        return 1000 * Solver(replace(flesh, anatomy=anatomy)).settle({JAW: 1})[lining, 1]

    assert depth(flesh.anatomy.solids) < -137 < -134 < depth(flesh.anatomy.solids[:1])


POINTS = st.tuples(*[st.floats(-0.1, 0.1)] * 3)


@settings(max_examples=40)
@given(st.sampled_from(["linear", "sheet", "ring"]), POINTS, POINTS)
def test_wherever_its_ends_are_put_a_muscle_pulls_no_further_than_its_travel(kind, origin, end):
    points = np.r_[np.random.default_rng(0).uniform(-0.1, 0.1, (200, 3)), [origin, end]]
    moves = muscle_pull(Muscle("Any", JAW, kind, origin, end, 0.02, 0.01), points, np.zeros(202))
    assert np.linalg.norm(moves, axis=1).max() <= 0.01 + 1e-12
