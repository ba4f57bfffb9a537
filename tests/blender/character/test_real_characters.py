"""Real characters, judged by their evaluated skin."""

import re

import bpy
import numpy as np
import pytest
from mathutils import Euler, Vector
from mathutils.bvhtree import BVHTree
from mathutils.kdtree import KDTree

from facetalk_addon import InputError, add_head, export_character, mapping_of, remove_line, speak
from facetalk_addon.blender.character import mapping_store
from facetalk_addon.blender.files import import_character
from facetalk_addon.blender.keys.look_at import PosedFace
from tests.blender import puppets
from tests.blender.puppets import FILES, TEXT, moments, opened, points, skins
from tests.support import figure, python

# As in docs/benchmarks.md: the opening on "ah", and how far a nod moves the nose down and aside.
MOVES_MM = {
    "arkit_lr_head.glb": (14, 18, 0.17),
    "arkit_oculus_avatar.glb": (14.5, 17, 0.05),
    "autodesk_avatar.glb": (15, 14, 0.14),
    "vroid_avatar.glb": (5.5, 17, 0.05),
    "bones_only.fbx": (14.5, 17, 0.28),
}


def skin_of(rig, frame):
    return np.concatenate([points(thing, frame) for thing in skins(rig)])


class View:
    """Rays at the face from the front, in millimetres from between the eyes, as the head moves."""

    def __init__(self, rig):
        self.rig, self.face = rig, PosedFace(mapping_store.mapped_rig(rig))
        starts = np.cumsum([0] + [len(thing.data.vertices) for thing in skins(rig)])
        self.faces = [
            [start + n for n in polygon.vertices]
            for start, thing in zip(starts.tolist(), skins(rig), strict=False)
            for polygon in thing.data.polygons
            if not re.search("Glasses|Hair", thing.name)
        ]

    def skin(self, frame):
        world, bearing = skin_of(self.rig, frame), self.face.orientation
        carrier = self.face.to_world() if self.rig.pose else self.rig.matrix_world
        back = np.array(carrier.inverted())
        return (world @ back[:3, :3].T + back[:3, 3] - bearing.eyes) @ bearing.axes.T / bearing.mm

    def hits(self, frame, places):
        tree = BVHTree.FromPolygons(self.skin(frame).tolist(), self.faces)
        return [tree.ray_cast((x, 200, z), (0, -1, 0)) for x, z in places]

    def nose(self):
        left, ahead, up = self.skin(1).T
        return np.where(np.hypot(left, up + 35) < 15, ahead, -np.inf).argmax()

    def opening_mm(self, frame):
        places = [(1, z) for z in np.arange(-85, -45, 0.5)]
        now, rest = ([hit[3] or 0 for hit in self.hits(f, places)] for f in (frame, 1))
        return 0.5 * np.sum(np.subtract(now, rest) > 12)

    def lid_drop_mm(self, frame):
        """How far above the pupil the skin that now covers it was at rest."""
        hits, rest = self.hits(frame, [(31, 0), (-31, 0)]), self.skin(1)
        return min(rest[self.faces[hit[2]], 2].mean() for hit in hits)


@pytest.mark.slow
@pytest.mark.parametrize("name", FILES)
def test_a_real_character_speaks_with_no_set_up(name):
    rig = opened(name)
    bpy.context.scene.render.fps = 24
    before, at, view = puppets.snapshot(), moments(), View(rig)
    rest = skin_of(rig, 1)
    line = speak(rig, TEXT)
    assert mapping_of(rig).missing == []
    opening, down, aside = MOVES_MM[name]
    assert figure("opening on ah, mm", view.opening_mm(at["ah"])) == pytest.approx(opening, abs=1)
    assert figure("on m, mm", view.opening_mm(at["m"])) == 0
    assert view.lid_drop_mm(at["blink"]) > view.lid_drop_mm(1) + 2
    sideways, _, up = (skin_of(rig, at["nod"]) - skin_of(rig, at["up"]))[
        view.nose()
    ]  # All these face -Y.
    assert figure("nod down, mm", -1000 * up) == pytest.approx(down, abs=1.5)
    assert figure("sideways, mm", abs(1000 * sideways)) < 1.8 * aside
    remove_line(rig, line)
    assert np.array_equal(skin_of(rig, at["ah"]), rest)
    assert puppets.snapshot() == before


def rename(name):
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", name)
    return "char01:" + "-".join(words).upper()


@pytest.mark.parametrize("name", FILES)
@pytest.mark.thorough
def test_it_does_the_same_when_turned_shrunk_and_renamed(name):
    found = []
    for is_changed in False, True:
        rig = opened(name)
        bpy.context.scene.render.fps = 24
        stand = bpy.data.objects.new("Stand", None)
        bpy.context.scene.collection.objects.link(stand)
        for thing in [t for t in bpy.context.scene.objects if not t.parent and t != stand]:
            thing.parent = stand
        if is_changed:
            stand.rotation_euler, stand.scale = (1.1, -0.4, 2.5), (0.01,) * 3
            for key in (key for keys in bpy.data.shape_keys for key in keys.key_blocks[1:]):
                key.name = rename(key.name)
        speak(rig, TEXT)
        back = np.array(stand.matrix_world.inverted())[:3, :3]
        found.append([skin_of(rig, frame) @ back.T for frame in moments().values()])
    share = np.abs(np.subtract(*found)).max() / np.ptp(found[0][0], axis=0).max()
    assert figure("difference, % of its size", 100 * share) < 0.001


@pytest.mark.parametrize("name", ["arkit_oculus_avatar.glb", "bones_only.fbx"])
def test_it_nods_when_its_rotation_and_scale_are_applied(name):
    rig = opened(name)
    bpy.context.scene.render.fps = 24
    rig.animation_data_clear()
    turn = Euler((1.5708, 0, 2.0)).to_matrix().to_4x4()
    rig.matrix_world = turn @ rig.matrix_world @ turn.Scale(0.01, 4)
    bpy.ops.object.select_all(action="DESELECT")
    for thing in rig, *skins(rig):
        thing.select_set(True)
    bpy.context.view_layer.objects.active = rig
    bpy.ops.object.transform_apply()
    speak(rig, TEXT)
    high, low = (skin_of(rig, moments()[at]) @ np.array(turn)[:3, :3] for at in ("up", "nod"))
    sideways, _, up = (low - high)[View(rig).nose()]
    assert -up > 4 * abs(sideways)
    assert View(rig).opening_mm(moments()["ah"]) >= 4


def test_a_bare_scan_is_told_what_to_do():
    scan = opened("scan_unrigged.glb")
    with pytest.raises(InputError, match=r"looked for face shapes.*Name a key 'mouth open'"):
        speak(scan, "Hello.")
    assert not bpy.data.actions


# This needs a process of its own. In Blender 4.2 it ties bpy.context to that scene, which dangles
# once another file is opened.
GENERATE = """
import sys, bpy, addon_utils
bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
addon_utils.enable("rigify", default_set=True)
bpy.ops.object.armature_human_metarig_add()
if sys.argv[2] == "upgraded":
    bpy.ops.pose.rigify_upgrade_face()
bpy.ops.pose.rigify_generate()
bpy.ops.wm.save_as_mainfile(filepath=sys.argv[1])
"""


@pytest.mark.slow
@pytest.mark.parametrize("face", ["legacy", "upgraded"])
def test_a_rigify_face_speaks(tmp_path, face):
    python(GENERATE, tmp_path / "rig.blend", face)
    rig, at, scene = (
        import_character.open_character(tmp_path / "rig.blend"),
        moments(),
        bpy.context.scene,
    )
    metarig = bpy.data.objects["metarig"]
    rig.rotation_euler.z, rig.scale = 2, (0.01,) * 3
    speak(rig, TEXT)

    def place(name, frame):
        scene.frame_set(frame)
        return rig.pose.bones[name].head.copy()

    def apart(upper, lower, frame):
        return 1000 * (place(upper, frame) - place(lower, frame)).length

    lips, lids = ("DEF-lip.T.L", "DEF-lip.B.L"), ("DEF-lid.T.L.002", "DEF-lid.B.L.002")
    assert apart(*lips, at["ah"]) > apart(*lips, 1) + 10
    assert apart(*lips, at["m"]) < apart(*lips, 1) + 1
    assert apart(*lids, at["blink"]) < 0.25 * apart(*lids, 1)
    nod = place("DEF-nose.002", at["nod"]) - place("DEF-nose.002", at["up"])
    assert -nod.z > 4 * abs(nod.x)
    assert place("DEF-hand.L", at["nod"]) == place("DEF-hand.L", 1)
    assert not metarig.animation_data or not metarig.animation_data.action


def nearest_mm(one, other):
    """Exporters split and reorder vertices."""
    tree = KDTree(len(other))
    for number, point in enumerate(other):
        tree.insert(point, number)
    tree.balance()
    return 1000 * max(tree.find(Vector(point))[2] for point in one[::5])


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".glb", ".fbx"])
@pytest.mark.parametrize(
    "name",
    [
        "",
        *(
            pytest.param(name, marks=pytest.mark.thorough)
            for name in ("arkit_lr_head.glb", "arkit_oculus_avatar.glb", "bones_only.fbx")
        ),
    ],
)
def test_an_export_moves_as_the_original_did(scene, name, suffix, tmp_path):
    rig = opened(name) if name else add_head()
    scene, text = bpy.context.scene, "Father, my [nod] oh [blink] my."
    scene.render.fps = 24
    scene.frame_end = speak(rig, text, nla=name.startswith("bones")).end_frame
    frames = moments(text).values()
    wanted, before = [skin_of(rig, frame) for frame in frames], puppets.snapshot()
    selected = set(bpy.context.selected_objects)
    export_character(rig, tmp_path / f"out{suffix}")
    assert (puppets.snapshot(), set(bpy.context.selected_objects)) == (before, selected)
    back = import_character.open_character(tmp_path / f"out{suffix}")
    start = round(min(action.frame_range[0] for action in bpy.data.actions))
    assert nearest_mm(wanted[0], wanted[1]) > 3
    found = [skin_of(back, frame - 1 + start) for frame in frames]
    assert figure("from the original, mm", max(map(nearest_mm, wanted, found))) < 0.003
