"""Stepped mouths, judged by what is rendered or shown."""

from itertools import groupby

import bpy
import numpy as np
import pytest
from PIL import Image

from facetalk_addon import (
    FaceTalkWarning,
    InputError,
    export_character,
    lines,
    mapping_of,
    move_line,
    redo_line,
    remove_line,
    speak,
    use_drawings,
)
from facetalk_addon.blender import compat
from facetalk_addon.blender.files import cli_scene, import_character
from tests.blender import puppets
from tests.blender.puppets import TEXT, moments
from tests.support import PROSE, ROOT, figure, frames_of, performed

RHUBARB, BLAIR = "ABCDEFGHX", "AI E O U etc L WQ MBP FV rest".split()


def sample(name):
    return import_character.open_character(ROOT / "sample_scenes" / f"{name}.blend")


def shown(read, frames):
    found = []
    for frame in frames:
        bpy.context.scene.frame_set(frame)
        found.append(read())
    return found


def check(read, wide_open="D", shut="A", rest="X"):
    assert shown(read, (1, moments()["ah"], moments()["m"], 400)) == [rest, wide_open, shut, rest]


def rendered(tmp_path, engine):
    scene = bpy.context.scene
    scene.render.engine, scene.render.filepath = compat.engine_id(engine), str(tmp_path / "r.png")
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    scene.view_settings.view_transform, scene.render.dither_intensity = "Standard", 0
    cli_scene.resize(scene, (48, 48))
    bpy.ops.render.render(write_still=True)
    return np.array(Image.open(tmp_path / "r.png").convert("RGB"), int)


def screen(image):
    """A card that fills the picture."""
    bpy.ops.mesh.primitive_plane_add()
    card, material = bpy.context.object, bpy.data.materials.new("Mouth")
    card.data.materials.append(material)
    tree = compat.node_tree(material)
    node = tree.nodes.new("ShaderNodeTexImage")
    node.image, node.interpolation = image, "Closest"
    tree.links.new(node.outputs["Color"], tree.nodes["Material Output"].inputs["Surface"])
    bpy.ops.object.camera_add(location=(0, 0, 1))
    bpy.context.scene.camera = bpy.context.object
    return card


def test_grease_pencil_layers_speak_with_no_set_up():
    drawing = sample("grease_pencil")
    before = puppets.snapshot()

    def read():
        (name,) = (compat.layer_name(each) for each in drawing.data.layers[1:] if not each.hide)
        return name[-1]

    line = speak(drawing, TEXT)
    check(read)
    assert len(set(shown(read, line.frames))) >= 8
    remove_line(drawing, line)
    assert (read(), puppets.snapshot()) == ("X", before)


def test_a_grease_pencil_layers_frames_speak(tmp_path):
    drawing = sample("grease_pencil")
    for layer in drawing.data.layers[1:]:
        layer.hide = True
    layer = drawing.data.layers[4]  # The wide-open mouth.
    layer.hide = False
    for frame in -30, -20, -10, 10, 20:
        layer.frames.new(frame)
    use_drawings(drawing, "Mouth D")
    speak(drawing, TEXT)
    frames = moments()["ah"], moments()["m"]
    pictures = shown(lambda: rendered(tmp_path, "workbench"), frames)
    assert [picture[32, 24, 1] < 100 for picture in pictures] == [True, False]


@pytest.mark.parametrize("kind", ["sheet", "sequence"])
def test_pictures_speak(scene, tmp_path, kind):
    greys = np.arange(20, 270, 25, dtype=np.uint8)
    Image.fromarray(greys.reshape(2, 5)).save(tmp_path / "sheet.png")
    for number, grey in enumerate(greys):
        Image.new("L", (2, 2), int(grey)).save(tmp_path / f"sequence_{number:03}.png")
    image = bpy.data.images.load(str(next(tmp_path.glob(f"{kind}*"))))
    image.source = "SEQUENCE" if kind == "sequence" else "FILE"
    card = screen(image)
    for _ in range(2):
        use_drawings(card, chart="blair", columns=5, rows=2)
    speak(card, TEXT)
    check(
        lambda: BLAIR[np.abs(rendered(tmp_path, "cycles")[24, 24, 0] - greys.astype(int)).argmin()],
        "AI",
        "MBP",
        "rest",
    )


def test_child_objects_speak_with_no_set_up(scene):
    root = bpy.data.objects.new("Toon", None)
    scene.collection.objects.link(root)
    for name in BLAIR:
        puppets.mesh(f"lips.{name}", ()).parent = root
    speak(root, TEXT)

    def read():
        (seen,) = (t for t in root.children if not t.hide_render and not t.hide_viewport)
        return seen.name.partition(".")[2]

    check(read, "AI", "MBP", "rest")


def counter(name="mouth", most=8):
    thing = puppets.mesh(keys=())
    thing[name] = most
    thing.id_properties_ui(name).update(min=0, max=most)
    return thing


@pytest.mark.parametrize(("hold", "changes"), [(1, 6.9), (2, 6.4), (3, 5.5)])
def test_a_number_holds_each_mouth_and_misses_no_closure(scene, hold, changes):
    thing = counter("Bild")
    use_drawings(thing, "Bild", hold=hold)
    line = speak(thing, PROSE)
    curve = compat.active_channelbag(thing).fcurves[0]
    mouths = [RHUBARB[round(curve.evaluate(frame))] for frame in line.frames]
    assert min(len(list(run)) for _, run in groupby(mouths)) == hold
    assert {key.interpolation for key in curve.keyframe_points} == {"CONSTANT"}
    closures = frames_of(performed(PROSE), "pbm")
    shut = np.mean(["A" in mouths[max(f.start - 1, 0) : f.stop] for f in closures])
    assert figure("closures shown shut", shut) == 1
    rate = 24 * len(list(groupby(mouths))) / len(mouths)
    assert figure("changes a second", rate) == pytest.approx(changes, abs=0.3)


def test_six_mouths_are_enough_and_need_no_set_up(scene):
    thing = counter(most=5)
    speak(thing, TEXT)
    check(lambda: RHUBARB[thing["mouth"]], rest="A")


def test_the_users_own_mouths_stay_and_an_edited_one_moves(scene):
    thing = counter()
    for frame, value in (300, 2), (320, 5):
        thing["mouth"] = value
        thing.keyframe_insert('["mouth"]', frame=frame)
    before, outside = puppets.snapshot(), (-20, 250, 310, 330)
    own = shown(lambda: thing["mouth"], outside)
    line = speak(thing, TEXT)
    assert shown(lambda: thing["mouth"], outside) == own
    key = compat.active_channelbag(thing).fcurves[0].keyframe_points[4]
    key.co_ui.y, frame = 7, int(key.co.x)
    with pytest.warns(FaceTalkWarning, match="Kept 1"):
        redo_line(thing, move_line(thing, line, 11), frames=(50, 70))
    assert shown(lambda: thing["mouth"], [frame + 10]) == [7]
    remove_line(thing, line, discard_edits=True)
    assert puppets.snapshot() == before


def test_the_sprite_sample_has_a_line_that_can_be_redone(tmp_path):
    head = sample("sprite_sheet")
    before = puppets.all_keys()
    assert len(before) == 2
    redo_line(head, *lines(head))
    assert puppets.all_keys() == before
    assert "mouth" not in mapping_of(head).missing
    with pytest.warns(FaceTalkWarning, match="cannot switch drawings"):
        export_character(head, tmp_path / "a.glb")


def test_what_has_no_drawings_is_told_so(scene):
    with pytest.raises(InputError, match=r"no drawings\. Give it"):
        use_drawings(puppets.mesh())
    with pytest.raises(InputError, match="It has: mouth"):
        use_drawings(counter(), "nose")
