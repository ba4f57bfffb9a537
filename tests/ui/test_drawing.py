"""Every panel, menu, list and dialog draws, in states that between them reach every layout call.

A state is a function that sets a scene up, and asserts on what the sidebar then shows.
"""

import ast
import json
import tempfile
from functools import cache
from pathlib import Path

import bpy
import pytest
from PIL import Image

import facetalk_addon as facetalk
from facetalk_addon import Link, Mapping
from tests.blender import puppets
from tests.support import ROOT, performed
from tests.ui.sidebar import LAYOUT, Layout, Sidebar, drawers, registered

NEWER = json.dumps({"format": 1000})
UI_FILES = sorted((Path(facetalk.__file__).parent / "ui").rglob("*.py"))
STATES = []


def state(function):
    STATES.append(function)
    return function


def select(thing):
    bpy.context.view_layer.objects.active = thing
    thing.select_set(True)
    return thing


def having(custom_property):
    things = bpy.context.scene.objects
    return next(t for t in things if custom_property in t or custom_property in (t.data or ()))


@state
def empty_scene(sidebar, scene, **_):
    assert sidebar.shows("Select the mesh of a head.")
    assert sidebar.shows("FaceTalk Line")
    scene.facetalk.text = "A line that is too long to be read in its own field, and so is wrapped."
    assert sidebar.shows("is wrapped.")


@state
def sources(sidebar, scene, **_):
    panel = scene.facetalk
    panel.source = "BLOCK"
    assert sidebar.shows("Write")
    panel.block = bpy.data.texts.new("Script")
    assert sidebar.shows("Edit")
    for panel.sound in "FILE", "STRIP":
        assert sidebar.shows("What it says")
    panel.heard, panel.sounds = "pick a map", "agitated"
    assert sidebar.shows("Heard: pick a map")
    assert sidebar.shows("Sounds agitated")


@state
def voices(sidebar, scene, folder, monkeypatch):
    panel = scene.facetalk
    for voice in panel.bl_rna.properties["voice"].enum_items:
        panel.voice = voice.identifier
        assert sidebar.shows("Speak")
    panel.voice = "best"
    assert sidebar.shows("Allow Online Access")
    sidebar.is_online = True
    assert sidebar.shows("Get a Natural Voice")
    panel.language = "cy"
    assert sidebar.shows("If Piper has one for 'cy'")
    panel.language = "en"
    monkeypatch.setenv("FACETALK_VOICES", str(folder))
    for suffix in ".onnx", ".onnx.json":  # A panel reads only their names.
        (folder / f"en_US-john-medium{suffix}").touch()
    assert not sidebar.shows("Get a Natural Voice")


@state
def own_style(sidebar, scene, folder, monkeypatch):
    monkeypatch.setattr(bpy.utils, "extension_path_user", lambda *_, **__: str(folder))
    scene.facetalk.brows = 0.123
    assert sidebar.shows("Custom")
    bpy.ops.facetalk.save_style(name="Mine")
    assert sidebar.shows("Delete Mine")
    bpy.ops.facetalk.delete_style(name="Mine")


@state
def head_with_lines(sidebar, scene, **_):
    head = facetalk.add_head()
    assert sidebar.shows("Jaw Open")
    line = facetalk.speak(head, "Hello.")
    assert sidebar.shows("Redo…")
    facetalk.lock_parts(head, line, ["lips"])
    facetalk.speak(head, "0.0\tA\n0.2\tD\n0.4\tX\n", start_frame=100, nla=True)
    assert sidebar.shows("Hello.")
    scene.facetalk.start_frame = 100
    assert sidebar.shows("Rhubarb")
    head["facetalk_lines"] = NEWER
    assert sidebar.shows("from a newer FaceTalk")


@state
def dialogue(sidebar, scene, **_):
    panel = scene.facetalk
    panel.source, panel.block = "BLOCK", bpy.data.texts.new("Script")
    panel.block.write("ANNA: Hello.\nBEN: Goodbye.")
    anna = puppets.mesh("Anna")
    assert sidebar.shows("ANNA: Anna BEN: a new head")
    for role in panel.cast:
        role.character = anna
    assert sidebar.shows("ANNA: a new head")
    panel.character = anna
    select(puppets.mesh("Ben"))
    assert sidebar.shows("Use Ben")


@state
def at_work(sidebar, scene, folder, **_):
    facetalk.export(performed("Hello."), folder / "take.wav")
    scene.facetalk.sound, scene.facetalk.audio = "FILE", str(folder / "take.wav")
    operator = sidebar.click("facetalk.speak")
    try:
        assert sidebar.shows("Esc stops")
    finally:
        operator.cancel(sidebar.context)


@state
def skins(sidebar, scene, **_):
    head, scene.frame_end = facetalk.add_head(), 2
    scene.facetalk_muscle.muscle = facetalk.muscles_of(head)[0].name
    assert sidebar.shows("Muscles move the Live and Baked skins.")
    assert sidebar.shows("Pull")
    facetalk.set_skin(head, "live")
    bpy.ops.facetalk.show_muscles()
    assert sidebar.shows("Stiffness")
    operator = sidebar.click("facetalk.set_skin", mode="baked")
    try:
        assert sidebar.shows("Baking the skin")
    finally:
        operator.cancel(sidebar.context)
    facetalk.set_skin(head, "baked")
    assert not sidebar.shows("out of date")
    having("facetalk_muscles").data.vertices[0].co.z += 0.002
    assert sidebar.shows("The bake is out of date")
    head["facetalk_skin"] = NEWER
    assert sidebar.shows("from a newer FaceTalk")


@state
def users_character(sidebar, **_):
    rig, face = puppets.puppet()
    select(rig)
    assert sidebar.shows("Missing:")
    links = (
        Link("jawOpen", "shape", "jawOpen"),
        Link("mouthPucker", "property", "pucker"),
        Link("mouthFunnel", "pose", "Funnel"),
        Link("head", "bone", "Head"),
        Link("neck", "object", face.name),
        Link("rhubarb_A", "value", '["mouth"]'),
        Link("rhubarb_B", "drawing", "Mouth"),
    )
    facetalk.set_mapping(rig, Mapping(links))
    for number, link in enumerate(links):
        assert sidebar.shows("Your own mapping")
        bpy.context.window_manager.facetalk_rig.active = number
        assert sidebar.shows(f"{link.source} → ")
    rig["facetalk_mapping"] = NEWER
    assert sidebar.shows("newer FaceTalk")


@state
def drawn_mouths(sidebar, **_):
    for name, text in ("sprite_sheet", "In order: "), ("grease_pencil", "A → Mouth A"):
        bpy.ops.wm.open_mainfile(filepath=str(ROOT / "sample_scenes" / f"{name}.blend"))
        assert sidebar.shows(text)


@state
def bare_mesh(sidebar, scene, **_):
    select(puppets.mesh(keys=()))
    assert sidebar.shows("Landmarks: automatic")
    operator = sidebar.click("facetalk.place_landmarks")
    try:
        assert sidebar.shows("Backspace goes back.")
    finally:
        operator.cancel(sidebar.context)
    bpy.ops.facetalk.load_landmarks(filepath=str(ROOT / "tests" / "stored" / "landmarks_1.json"))
    select(scene.objects["eye_outer.L"])
    assert sidebar.shows("Press G, and put this on")


@state
def photos(sidebar, scene, folder, **_):
    Image.new("RGB", (400, 400), "grey").save(folder / "front.png")
    scene.facetalk_photos.front, scene.facetalk_photos.error = str(folder / "front.png"), 1.5
    assert sidebar.shows("Error: 1.5 pixels")
    bpy.ops.facetalk.correct_photo_points()
    assert sidebar.shows("Click a marker")
    select(scene.objects["eye_outer.L (front)"])
    assert sidebar.shows("on the person's left")


@cache
def drawn_in(state):
    """Return the sidebar that has been through a state. The last tests need them all."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    sidebar = Sidebar()
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as monkeypatch:
        state(sidebar, scene=bpy.context.scene, folder=Path(folder), monkeypatch=monkeypatch)
    return sidebar


@pytest.fixture(autouse=True)
def enabled():
    facetalk.register()
    yield
    facetalk.unregister()


@pytest.mark.parametrize("state", STATES)
def test_the_interface_draws(state):
    assert drawn_in(state).calls


def test_everything_that_is_registered_is_drawn():
    assert len(drawers()) > 15
    assert drawers() - {name for state in STATES for name in drawn_in(state).drawn} == set()


def nodes(file):
    return ast.walk(ast.parse(file.read_text(encoding="utf-8")))


def test_every_class_is_registered():
    """If this fails, add the class's module to `ui.MODULES`."""
    names = {n.name for file in UI_FILES for n in nodes(file) if isinstance(n, ast.ClassDef)}
    wanted = {name for name in names if name.lower().startswith("facetalk")}
    assert wanted == {kind.__name__ for kind in registered()}


def test_a_property_group_is_read_only_through_its_typed_accessor():
    """mypy takes `context.scene.facetalk` for Any, and would miss a misspelt name after it."""
    groups = ["facetalk", "facetalk_muscle", "facetalk_photos", "facetalk_rig"]
    reads = [
        node.attr
        for file in UI_FILES
        for node in nodes(file)
        if isinstance(node, ast.Attribute) and node.attr in groups
        if ast.unparse(node.value) != "bpy.ops"
    ]
    assert sorted(reads) == groups


def layout_calls(file):
    """Yield a file's calls of a layout's methods, which are told by their names."""
    for node in nodes(file):
        is_method = isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute)
        if is_method and node.func.attr in LAYOUT.functions:
            # Other things have methods of these names, but a layout's are given keywords.
            is_ambiguous = node.func.attr in ("split", "progress", "label", "row", "column", "box")
            if node.keywords or not is_ambiguous:
                yield node


def test_every_layout_call_is_reached():
    """If this fails, add a state: a mistake in a branch that is never drawn would go unseen."""
    reached = {call for state in STATES for call in drawn_in(state).calls}
    calls = [(file, node) for file in UI_FILES for node in layout_calls(file)]
    assert len(calls) > 100
    missed = [
        f"{file.relative_to(ROOT)}:{node.lineno}"
        for file, node in calls
        if (str(file), node.func.end_lineno, node.func.attr) not in reached
    ]
    assert missed == []


@pytest.mark.parametrize(
    "mistake",
    [
        "layout.prop(panel, 'txet')",
        "layout.prop(panel, 'text', placehodler='')",
        "layout.prop(panel, 'text', 'A label by position')",
        "layout.prop(None, 'text')",
        "layout.prop(scene, '[\"lost\"]')",
        "layout.prop_search(panel, 'text', scene, 'ojbects')",
        "layout.template_ID(panel, 'block', open='text.opne')",
        "layout.template_list('FACETALK_UL_lost', '', panel, 'cast', panel, 'seed')",
        "layout.label(icon='UESR')",
        "layout.label(text=3)",
        "layout.lable(text='')",
        "layout.menu('FACETALK_MT_lost')",
        "layout.operator('facetalk.spaek')",
        "layout.operator('facetalk.set_skin').mdoe = 'live'",
        "layout.operator('facetalk.set_skin').mode = 'alive'",
        "layout.row().enabeld = False",
        "layout.row().alignment = 'MIDDLE'",
    ],
)
def test_the_layout_refuses_a_mistake(mistake):
    scene = bpy.context.scene
    with pytest.raises((AssertionError, TypeError)):
        exec(mistake, {"layout": Layout(Sidebar()), "scene": scene, "panel": scene.facetalk})
