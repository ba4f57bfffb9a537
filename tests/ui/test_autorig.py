"""The Rig a Head panel's operators."""

import bpy
import pytest

import facetalk_addon
from facetalk_addon import read_landmarks, write_landmarks
from facetalk_addon.blender.autorig import landmark_markers
from tests.blender import suzanne


@pytest.fixture
def monkey(scene):
    facetalk_addon.register()
    yield suzanne.add()
    facetalk_addon.unregister()


def drag(marker, by):
    bpy.context.view_layer.objects.active = marker
    bpy.context.view_layer.update()
    marker.location.z += by
    bpy.context.view_layer.update()


def test_markers_are_dragged_in_pairs_saved_and_rigged_from_wherever_the_head_is(monkey, tmp_path):
    path = tmp_path / "a.json"
    write_landmarks(suzanne.LANDMARKS, path)
    bpy.ops.facetalk.load_landmarks(filepath=str(path))
    drag(landmark_markers.markers_of(monkey)["ear.L"], 0.1)
    bpy.context.window_manager.facetalk_symmetry = False
    drag(landmark_markers.markers_of(monkey)["ear.R"], 0.05)
    monkey.location.x = 5
    bpy.context.view_layer.update()
    bpy.ops.facetalk.save_landmarks(filepath=str(path))
    saved = read_landmarks(path).mesh
    assert saved["ear.L"] == pytest.approx((5.82, 0.14, 0.13), abs=1e-4)
    assert saved["ear.R"] == pytest.approx((4.18, 0.14, 0.18), abs=1e-4)
    assert bpy.ops.facetalk.rig_head() == {"FINISHED"}
    rig = bpy.context.scene.facetalk.character
    assert (rig.matrix_world @ rig.data.bones["eye.L"].head_local).x == pytest.approx(
        5.35, abs=0.05
    )
    assert not bpy.ops.facetalk.rig_head.poll()
    assert bpy.ops.facetalk.speak.poll()
