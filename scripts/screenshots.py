"""Take the manual's screenshots: python3 scripts/screenshots.py [BLENDER]

It needs a Blender that has the extension enabled, and an X display with nothing else on it:

    xvfb-run -s "-screen 0 1360x860x24" python3 scripts/screenshots.py
"""

import os
import subprocess
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any, cast

ROOT = Path(__file__).resolve().parent.parent
WINDOW = ("0", "0", "1360", "860")
# For each picture, the panels that are open.
SHOTS = {
    "panel": ("main",),
    "lines": ("main", "lines"),
    "dialogue": ("main",),
    "mapping": ("character", "rig"),
    "anatomy": ("character", "skin", "anatomy"),
    "rigging": ("character", "rigging"),
}
DRAWING_S = 3.0


def set_up_shot(name: str, context: Any) -> None:
    """Put the scene into the state that a picture shows, by pressing the add-on's buttons."""
    import bpy

    buttons, panel = bpy.ops.facetalk, context.scene.facetalk  # type: ignore[attr-defined]
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    if name == "rigging":
        bpy.ops.mesh.primitive_monkey_add()
        bpy.ops.view3d.view_axis(type="FRONT")
        context.region_data.view_distance, context.region_data.view_location = 3.4, (0.55, 0, 0)
        page = (ROOT / "docs" / "rigging.md").read_text(encoding="utf-8")
        file = Path(bpy.app.tempdir, "points.json")
        file.write_text(page.split("```json")[1].split("```")[0], encoding="utf-8")
        buttons.load_landmarks(filepath=str(file))
        for marker in context.object.children:
            marker.select_set(True)
        return
    if name == "dialogue":
        buttons.edit_script()
        draw_now()
    else:
        panel.text = "[happy 0.6] Hello! Have we met?"
    panel.voice = "espeak:male"
    buttons.speak()
    context.scene.frame_set(140 if name == "dialogue" else 12)
    if name == "anatomy":
        buttons.set_skin(mode="live")
        buttons.show_muscles()
        context.scene.facetalk_muscle.muscle = "Zygomaticus Major.L"


def draw_now() -> None:
    """Redraw the window, since an area that was split has its new size only once it is drawn."""
    import bpy

    bpy.ops.wm.redraw_timer(type="DRAW_WIN_SWAP", iterations=1)


def take_shot(name: str) -> Iterator[None]:
    """Set up and save one screenshot, yielding wherever Blender must draw first."""
    import bpy
    from PIL import ImageGrab

    assert bpy.context.window_manager
    window = bpy.context.window_manager.windows[0]
    area = next(area for area in window.screen.areas if area.type == "VIEW_3D")
    regions = {region.type: region for region in area.regions}
    view = cast(bpy.types.SpaceView3D, area.spaces.active)
    view.show_region_ui, view.show_region_toolbar = True, False
    yield
    regions["UI"].active_panel_category = "FaceTalk"  # type: ignore[assignment]
    with bpy.context.temp_override(window=window, area=area, region=regions["WINDOW"]):
        set_up_shot(name, bpy.context)
    for _ in range(3):
        area.tag_redraw()
        yield
    shown = [each for each in window.screen.areas if each.type in ("VIEW_3D", "TEXT_EDITOR")]
    top, bottom = area.y + area.height, min(each.y for each in shown)
    box = area.x, window.height - top, area.x + area.width, window.height - bottom
    ImageGrab.grab(box, xdisplay=os.environ["DISPLAY"]).save(ROOT / f"docs/{name}.jpg", quality=82)


def in_blender(name: str) -> None:
    """Open the picture's panels, and take it from a timer. This runs inside Blender."""
    import bpy

    # A script cannot open a panel. It can only say how one begins, before it is first drawn.
    main_panel = bpy.types.FACETALK_PT_main  # type: ignore[attr-defined]
    every = sys.modules[main_panel.__module__.rsplit(".", 2)[0]].CLASSES
    kinds = [kind for kind in every if issubclass(kind, bpy.types.Panel)]
    for kind in reversed(kinds):
        bpy.utils.unregister_class(kind)
    for kind in kinds:
        is_open = kind.__name__.removeprefix("FACETALK_PT_") in SHOTS[name]
        kind.bl_options = set() if is_open else {"DEFAULT_CLOSED"}
        bpy.utils.register_class(kind)
    assert bpy.context.preferences
    bpy.context.preferences.view.show_splash = False
    running = take_shot(name)

    def step() -> float:
        try:
            next(running)
        except StopIteration:
            os._exit(0)
        except Exception:  # Blender would print it, and wait for ever.
            traceback.print_exc()
            os._exit(1)
        return DRAWING_S

    bpy.app.timers.register(step, first_interval=DRAWING_S)


def main() -> None:
    for name in SHOTS:
        options = ["--window-geometry", *WINDOW, "--python-exit-code", "1", "--python", __file__]
        subprocess.run([*(sys.argv[1:] or ["blender"]), *options, "--", name], check=True)


if __name__ == "__main__":
    in_blender(sys.argv[-1]) if "bpy" in sys.modules else main()
