import io
from functools import cache

import numpy as np
import pytest
from PIL import Image

from facetalk_addon.errors import InputError
from facetalk_addon.face.detection import convnet
from facetalk_addon.face.detection.detector import find_faces
from facetalk_addon.face.geometry import lengths
from facetalk_addon.face.head.anatomy import reference_anatomy
from facetalk_addon.face.head.landmarks import LANDMARKS
from facetalk_addon.face.head.mesh import reference_head
from facetalk_addon.face.photos.fit_photos import fit_photos, refine_fit
from facetalk_addon.face.photos.imaging.head_crop import Photo
from facetalk_addon.face.photos.observe import first_fit
from facetalk_addon.face.photos.solve.match_landmarks import by_rbf
from facetalk_addon.face.photos.textured_head import build_textured_head
from facetalk_addon.face.raster import sample
from facetalk_addon.face.reshape.shape_prior import prior
from facetalk_addon.face.skin.reference_flesh import mouth_lining
from tests.sitter import CAMERAS, WALL, photo, true_cage

VERTICES = [each.vertex for each in LANDMARKS.values()]


@cache
def first_pass():
    front, profile = Photo("front", photo(0)), Photo("side", photo(1))
    return first_fit.add_profile(first_fit.fit_front(front, profile, {}), profile, {})


@cache
def fit():
    return refine_fit(first_pass(), "parts")


def true_pixels(view):
    shown = CAMERAS[view].project(true_cage()[VERTICES])
    return {n: p for n, p in zip(LANDMARKS, shown, strict=True) if not view or n[-1] != "L"}


def apart_mm(cage):
    """At the landmarks, after the best scale and shift."""
    have, want = (each[VERTICES] - each[VERTICES].mean(axis=0) for each in (cage, true_cage()))
    return 1000 * lengths(have * np.sum(have * want) / np.sum(have * have) - want).mean()


def test_a_tilted_right_profile_is_traced_and_the_head_takes_its_shape():
    found, truth = fit().landmarks[1], true_pixels(1)
    for name in "nose_tip", "nose_base", "lip_top", "chin", "ear.R", "ear_lobe.R":
        assert np.linalg.norm(found[name] - truth[name]) < 5, name  # 5 mm.
    assert apart_mm(fit().cage) < 0.75 * apart_mm(prior().rest)


@pytest.mark.slow
def test_the_fit_does_not_depend_on_how_a_machine_rounds(monkeypatch):
    """Another processor, or number of threads, sums the networks' products in another order."""
    usual, convolve, rng = fit(), convnet._STEPS["convolve"], np.random.default_rng(0)

    def rounded_otherwise(*arguments):
        sums = convolve(*arguments)
        return sums + sums * rng.uniform(-2e-7, 2e-7, sums.shape).astype(sums.dtype)

    monkeypatch.setitem(convnet._STEPS, "convolve", rounded_otherwise)
    other = fit_photos(Photo("front", photo(0)), Photo("side", photo(1)))
    assert 0 < 1000 * lengths(other.cage - usual.cage).max() < 0.1
    for found, expected in zip(other.landmarks, usual.landmarks, strict=True):
        assert found.keys() == expected.keys()
        assert max(np.linalg.norm(found[name] - expected[name]) for name in found) < 0.1


def test_exact_landmarks_are_met_within_the_published_error():
    exact = refine_fit(first_fit.correct(first_pass(), (true_pixels(0), true_pixels(1))), "parts")
    shown = exact.first_fit.views[0].to_photo(
        exact.first_fit.estimate.cameras[0].project(exact.cage)
    )
    assert np.mean(lengths(shown[VERTICES] - [*true_pixels(0).values()]) ** 2) < 0.42
    assert exact.error**2 < 0.42
    assert apart_mm(exact.cage) < apart_mm(fit().cage)


def test_the_landmarks_that_were_found_correct_nothing():
    saved = tuple({n: p.round(2) for n, p in each.items()} for each in fit().landmarks)
    assert first_fit.correct(first_pass(), saved) is first_pass()


def test_a_corrected_point_moves_no_other_point():
    moved = fit().landmarks[0]["chin"] + [0, 6]
    again = first_fit.correct(first_pass(), ({"chin": moved}, {}))
    for name, point in (fit().landmarks[0] | {"chin": moved}).items():
        assert again.views[0].to_photo(again.landmarks()[0][name]) == pytest.approx(point, abs=0.01)


def test_the_radial_basis_functions_are_exact_and_leave_the_lips_shut():
    rest, targets = prior().rest, dict(zip(LANDMARKS, true_cage()[VERTICES], strict=True))
    targets["lip_lower"] = targets["lip_lower"] - [0, 0, 0.002]
    moved = dict(zip(LANDMARKS, by_rbf(rest, targets)[VERTICES], strict=True))
    assert np.linalg.norm(moved.pop("lip_upper") - moved.pop("lip_lower")) < 0.0015
    for name, point in moved.items():
        assert point == pytest.approx(targets[name], abs=1e-6)


def test_the_texture_has_no_wall_no_shirt_and_no_eye_white_and_a_dark_mouth():
    made, skin = build_textured_head(fit(), 512), reference_head().parts["skin"]
    picture = np.asarray(Image.open(io.BytesIO(made.pictures["skin.jpg"])), np.float32)
    colours = np.zeros((len(skin.vertices), 3))
    colours[skin.corners] = sample(picture, (skin.uvs * [1, -1] + [0, 1]) * picture.shape[1::-1])
    assert (colours[:, 0] + 6 > colours[:, 1:].max(axis=1)).all()  # The wall is blue; cloth, green.
    eye = reference_anatomy().openings[1]
    lids = colours[np.r_[eye.upper[0], eye.lower[0]]]
    assert (lids[:, 2] / lids[:, 0]).max() < 0.8  # The white's is 0.9.
    throat = mouth_lining()[skin.vertices[mouth_lining(), 1] > -0.1]
    assert colours[throat].max() < 50
    assert "hair" not in made.head.parts


def test_small_faces_are_found_in_a_large_picture():
    picture = Image.new("RGB", (1500, 1100), WALL)
    for place in (100, 700), (1100, 150):
        picture.paste(photo(0).resize((200, 256)), place)
    noses = sorted(face[4].tolist() for face in find_faces(np.asarray(picture)))
    expected = true_pixels(0)["nose_tip"] / 2 + np.array([(100, 700), (1100, 150)])
    assert noses == pytest.approx(expected, abs=3)


def two_faces():
    picture = Image.new("RGB", (400, 256))
    for x in 0, 200:
        picture.paste(photo(0).reduce(2), (x, 0))
    return picture


def wall():
    return Image.new("RGB", (300, 300), WALL)


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (wall, wall, "No face was found in 'first'"),
        (two_faces, wall, "'first' shows 2 faces"),
        (lambda: photo(1), lambda: photo(0).reduce(2), "swapped.*Give 'second' first"),
        (lambda: photo(1), wall, "'first' is turned aside"),
    ],
)
def test_a_wrong_front_photo_says_what_is_wrong(first, second, message):
    with pytest.raises(InputError, match=message):
        fit_photos(Photo("first", first()), Photo("second", second()))


@pytest.mark.parametrize(
    ("picture", "message"),
    [(wall, "No face was found in 'side'"), (lambda: photo(0).reduce(2), "'side' is no profile")],
)
def test_a_wrong_profile_says_what_is_wrong(picture, message):
    with pytest.raises(InputError, match=message):
        first_fit.add_profile(first_pass(), Photo("side", picture()), {})


def test_landmarks_make_up_for_a_profile_in_which_nothing_is_found():
    given = {n: true_pixels(1)[n] for n in ("nose_tip", "chin", "forehead", "ear.R", "lip_top")}
    placed = first_fit.add_profile(first_pass(), Photo("side", wall().resize((440, 380))), given)
    placed = first_fit.correct(placed, ({}, given))
    bridge = placed.estimate.cameras[1].project(
        placed.estimate.cage[LANDMARKS["nose_bridge"].vertex]
    )
    assert placed.views[1].to_photo(bridge) == pytest.approx(true_pixels(1)["nose_bridge"], abs=5)


def test_landmarks_in_a_jumble_are_refused():
    names, pixels = zip(*true_pixels(0).items(), strict=True)
    jumble = dict(zip(names, np.random.default_rng(0).permutation(pixels), strict=True))
    with pytest.raises(InputError, match="make no face"):
        refine_fit(first_fit.correct(first_pass(), (jumble, {})), "parts")


def test_landmarks_of_a_larger_photo_are_refused():
    with pytest.raises(InputError, match="'chin' is not on 'first', which is 300 by 300"):
        fit_photos(Photo("first", wall()), None, ({"chin": (640, 1020)}, {}))
