from functools import cache

import numpy as np
import pytest
from scipy.spatial import KDTree

from facetalk_addon.face.geometry import lengths
from facetalk_addon.face.head.anatomy import reference_anatomy
from facetalk_addon.face.head.landmarks import ESSENTIAL, LANDMARKS, mirror_name
from facetalk_addon.face.head.mesh import reference_head
from facetalk_addon.face.rbf_warp import RbfWarp
from facetalk_addon.face.reshape.deform import reshape_head
from facetalk_addon.face.skin.reference_flesh import cage

REST = cage()[0]


def at(name):
    return REST[LANDMARKS[name].vertex]


@cache
def other_head():
    """Wider and longer, with eyes far more open, and the mouth set back."""
    names = [name for name in LANDMARKS if name != "lip_lower"]
    moves = {"lid_upper": (0, 0, 0.003), "lip_upper": (0, 0.005, 0), "lip_top": (0, 0.005, 0)}
    moves["lip_bottom"] = (0, 0.005, 0)
    sources = np.array([at(name) for name in names])
    targets = sources + [moves.get(name.partition(".")[0], (0, 0, 0)) for name in names]
    points = RbfWarp(sources, targets * [1.15, 1, 1.1], radius=0.08)(REST)
    return points, reshape_head(points)


def gap_mm(points, opening):
    upper, lower = points[list(opening.upper[1])], points[list(opening.lower[1])]
    return 1000 * (upper[:, 2] - np.interp(upper[:, 0], lower[:, 0], lower[:, 2]))[2:-2].max()


def test_landmarks_mirror_each_other():
    for name in LANDMARKS:
        assert at(mirror_name(name)) == pytest.approx(at(name) * [-1, 1, 1], abs=1e-6)
        assert (at(name)[0] > 0.001) == name.endswith(".L")
    assert set(ESSENTIAL) < set(LANDMARKS)


def test_a_warp_is_exact_at_its_points_and_keeps_what_is_affine():
    sources, others, noise = np.random.default_rng(0).normal(size=(3, 30, 3))
    assert RbfWarp(sources, sources + noise)(sources) == pytest.approx(sources + noise, abs=1e-6)
    matrix = np.array([[2, 0.3, 0], [0, 1, 0], [0.5, 0, 1]])
    assert RbfWarp(sources, sources @ matrix + 1)(others) == pytest.approx(others @ matrix + 1)
    stiff = RbfWarp(sources, sources + 0.1 * noise, smoothing=1)(sources)
    assert np.std(stiff - sources) < 0.06


def test_the_reference_cage_gives_the_reference_head():
    head, same = reference_head(), reshape_head(REST)
    for name, part in head.parts.items():
        assert np.abs(same.parts[name].vertices - part.vertices).max() < 1e-6
        for shape, offsets in part.shapes.items():
            assert np.abs(same.parts[name].shapes[shape] - offsets).max() < 1e-6
    for bone, other in zip(head.bones, same.bones, strict=True):
        assert other.head + other.tail == pytest.approx(bone.head + bone.tail, abs=1e-6)


def test_the_skin_passes_through_the_cage_and_the_eyes_stay_round():
    points, head = other_head()
    assert head.parts["skin"].vertices[: len(points)] == pytest.approx(points, abs=1e-7)
    old, new = (
        lengths(each.parts["eyes"].vertices - each.bones[3].head)[
            each.parts["eyes"].vertices[:, 0] > 0
        ]
        for each in (reference_head(), head)
    )
    assert np.ptp(new / old) < 1e-4
    assert np.mean(new / old) == pytest.approx(1.15, abs=0.05)


def test_wider_eyes_still_shut_over_the_eyeball():
    head, eye = other_head()[1], reference_anatomy().openings[1]
    skin = head.parts["skin"]
    shut = skin.vertices + skin.shapes["eyeBlinkLeft"]
    assert gap_mm(skin.vertices, eye) > gap_mm(REST, eye) + 3
    assert gap_mm(shut, eye) < 0.2
    lid, ball, centre = shut[list(eye.upper[0])], head.parts["eyes"].vertices, head.bones[3].head
    under = ball[KDTree(ball).query(lid)[1]]
    assert (lengths(lid - centre) > lengths(under - centre)).all()


def test_teeth_stay_behind_lips_that_are_set_back():
    points, head = other_head()
    assert points[LANDMARKS["lip_upper"].vertex, 1] > at("lip_upper")[1] + 0.004
    assert (
        head.parts["teeth"].vertices[:, 1].min() > points[LANDMARKS["lip_upper"].vertex, 1] + 0.002
    )
