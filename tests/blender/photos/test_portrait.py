from functools import cache

import bpy
import numpy as np
import pytest
from PIL import Image

import facetalk_addon
from facetalk_addon import InputError, fit_head, read_landmarks
from facetalk_addon.blender.photos import find_boards, show_boards
from facetalk_addon.cli import main
from facetalk_addon.face.photos import textured_head
from facetalk_addon.face.photos.fit_photos import fit_photos
from facetalk_addon.face.reshape.shape_prior import prior
from facetalk_addon.formats.images import fit_photo_files
from scripts import score_photos as scoring
from tests.sitter import photo
from tests.support import shared

_sitting = fit_photo_files.fit_photo_files


@pytest.fixture(scope="module")
def front(tmp_path_factory):
    path = tmp_path_factory.mktemp("photos") / "front.png"
    photo(0).save(path)
    return path


@cache
def made(front):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            fit_photo_files,
            "build_textured_head",
            lambda fit: textured_head.build_textured_head(fit, 256),
        )
        return _sitting(front)


@pytest.fixture
def asked(monkeypatch, front):
    """One real fit serves every test. This lists the landmarks that each fit was given."""
    result, calls = made(front), []
    monkeypatch.setattr(
        fit_photo_files, "fit_photo_files", lambda *given, **_: calls.append(given[2]) or result
    )
    return calls


@pytest.fixture
def photos(scene, front):
    facetalk_addon.register()
    scene.facetalk_photos.front = str(front)
    yield scene.facetalk_photos
    facetalk_addon.unregister()


def test_a_fitted_heads_textures_unpack_to_their_own_paths(scene, front, asked):
    facetalk_addon.fit_head(front, name="Ann")
    own = [image for image in bpy.data.images if image.name.startswith("Ann ")]
    assert own and [i.packed_files[0].filepath for i in own] == [i.filepath for i in own]


def marker(name):
    return bpy.data.objects[f"{name} (front)"]


@pytest.mark.slow
def test_fit_drag_a_marker_fit_again_and_save(scene, photos, asked, front, tmp_path):
    assert bpy.ops.facetalk.fit_head() == {"FINISHED"}
    assert 0 < photos.error < 2
    counts = [len(each) for each in (bpy.data.objects, bpy.data.images, bpy.data.materials)]
    bpy.ops.facetalk.correct_photo_points()
    side_px = find_boards.boards(scene)["front"][find_boards.BOX][2]
    marker("chin").location.y -= 10 * show_boards.SIZE_M / side_px
    bpy.ops.facetalk.save_photo_points(filepath=str(tmp_path / "points.json"))
    bpy.ops.facetalk.fit_head()
    x, y = made(front).landmarks.front["chin"]
    assert asked[1].front == made(front).landmarks.front | {"chin": (x, pytest.approx(y + 10))}
    bpy.ops.facetalk.correct_photo_points()
    assert [len(each) for each in (bpy.data.objects, bpy.data.images, bpy.data.materials)] == counts
    bpy.ops.facetalk.load_photo_points(filepath=str(tmp_path / "points.json"))
    assert photos.points("front") == asked[1].front
    photos.front = "another.jpg"
    assert photos.points("front") == {}


def test_before_any_fit_only_the_markers_that_are_moved_count(photos):
    bpy.ops.facetalk.correct_photo_points()
    marker("nose_tip").location = (0, 0, 0)
    assert photos.points("front") == {"nose_tip": (200, 256)}


def test_the_command_writes_a_head_with_pictures_of_its_own(asked, front, tmp_path, capfd):
    blend, points = tmp_path / "head.blend", tmp_path / "points.json"
    assert main(["fit-head", str(front), "-o", str(blend), "-o", str(points)]) == 0
    assert f"{made(front).error:.2f} pixels" in capfd.readouterr().out
    assert read_landmarks(points) == made(front).landmarks
    bpy.ops.wm.open_mainfile(filepath=str(blend))
    skin = bpy.data.objects["Head Skin"]
    image = skin.active_material.node_tree.nodes.active.image
    assert bytes(image.packed_file.data) == made(front).likeness.pictures["skin.jpg"]
    shaped = made(front).likeness.head.parts["skin"].vertices
    assert np.array([v.co for v in skin.data.vertices]) == pytest.approx(shaped, abs=1e-6)


def test_a_photo_with_no_face_leaves_the_scene_and_the_files_alone(scene, tmp_path, capfd):
    Image.new("RGB", (200, 200), "grey").save(wall := tmp_path / "wall.png")
    with pytest.raises(InputError, match="No face was found"):
        fit_head(wall)
    assert main(["fit-head", str(wall), "-o", str(tmp_path / "head.blend")]) == 2
    assert main(["fit-head", str(wall), "-o", str(wall)]) == 2
    assert "also an input" in capfd.readouterr().err
    assert (list(scene.objects), list(tmp_path.iterdir())) == ([], [wall])


@pytest.mark.slow
@pytest.mark.skipif(bpy.app.version[:2] != (4, 5), reason="the fit does not depend on Blender")
def test_the_fit_to_a_scan_lies_within_two_millimetres_of_it():
    scan = shared("data/characters/scan_unrigged.glb")
    truth = scoring.load_truth(scan)
    fit = fit_photos(*truth.photos(440))
    eyes = scoring.eye_corners(truth, fit, 440)
    own, unfitted = (
        scoring.align_to_truth(truth, cage, eyes)[1] for cage in (fit.cage, prior().rest)
    )
    assert own < min(2, 0.8 * unfitted)
