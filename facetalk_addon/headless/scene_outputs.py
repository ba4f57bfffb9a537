"""The outputs of `facetalk animate` that need a scene. Import this inside `load_blender()`."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from bpy.types import Object, Scene

from ..blender import compat
from ..blender.character import mapping_store
from ..blender.data.line_store import Line
from ..blender.data.scene_time import frame_rate
from ..blender.files import cli_scene, export_character, import_character
from ..blender.lines import speak
from ..blender.lines.request import LineRequest
from ..blender.render import chunks, engines, render_media
from ..blender.skin.switch_mode import mode_of
from ..cast import cast_voices
from ..errors import FaceTalkError, InputError, warn
from ..motion.performance import Performance
from ..pipeline import perform
from ..runtime.terminal_progress import RenderProgress, TerminalProgress
from ..settings import Settings
from ..sources import read_source
from ..speech.utterance import Recording
from .output_files import DeferVideo, ending_in

STILL_PX = 360  # The shorter side of a still in a contact sheet.


def write_scene(
    text: str,
    settings: Settings,
    audio: Path | Recording | None,
    options: Namespace,
    drafts: Sequence[Path],
    defer_video: DeferVideo | None,
) -> Performance:
    """Key the line on its characters, then save, export and render the scene into the drafts."""
    if ending_in(drafts, ".mp4") and not compat.HAS_SOUND:
        raise FaceTalkError("This Blender cannot put sound in a video. Use bpy 4.5 or later.")
    scene, rigs = _open_scene(text, settings, options)
    skins = {rig: _prepare_rig(scene, rig, options) for rig in rigs}
    request = _line_request(scene, text, settings, options)
    fps = options.fps or frame_rate(scene)
    performance = perform(text, settings, audio=audio, fps=fps, progress=TerminalProgress())
    if performance.people:
        lines = list(speak.key_dialogue(scene, request, performance, add_heads=False).values())
    else:
        lines = [speak.key_line(scene, rigs[0], request, performance)]
    if not options.character or import_character.is_imported(options.character):
        scene.frame_end, scene.frame_start = lines[0].end_frame, options.start_frame
        scene.frame_current = options.start_frame
    for rig in (rig for rig, skin in skins.items() if skin == "baked"):
        _set_skin(scene, rig, "baked")
    if options.size:
        cli_scene.resize(scene, options.size)
    if options.engine:  # The stub knows only Eevee.
        scene.render.engine = compat.engine_id(options.engine)  # type: ignore[assignment]
    for draft in ending_in(drafts, ".blend"):
        cli_scene.save(draft)
    for draft in ending_in(drafts, *export_character.FORMATS):
        export_character.write(scene, rigs, draft)
        warn(note for rig in rigs for note in export_character.export_warnings(rig))
    _render(scene, lines, performance, options, drafts, defer_video)
    return performance


def _open_scene(text: str, settings: Settings, options: Namespace) -> tuple[Scene, list[Object]]:
    """Return the user's scene or a new one, and the character of each person who speaks."""
    names = () if settings.speaker else read_source(text).speakers(settings)
    if not names:
        scene, rig = cli_scene.open_scene(options.character, options.fps, options.object)
        return scene, [rig]
    if options.object or options.mapping or options.listener:
        raise InputError(
            "--object, --mapping and --listener are for one character, and this is a dialogue. "
            "Use --cast, or pick one --speaker."
        )
    cast_voices(names, settings, "en", is_spoken=False)  # Refuse a bad cast before building heads.
    scene, cast = cli_scene.open_dialogue_scene(options.character, options.fps, names, settings)
    return scene, list(cast.values())


def _prepare_rig(scene: Scene, rig: Object, options: Namespace) -> str:
    """Set and check a rig's mapping and skin before the long work. Return the skin mode wanted."""
    if options.mapping:
        mapping_store.set_mapping(rig, options.mapping.absolute())
    mapping_store.mapped_rig(rig).check()
    skin = options.skin or mode_of(rig)
    if skin != mode_of(rig):  # A bake must wait for the keys.
        _set_skin(scene, rig, "live" if skin == "baked" else skin)
    return skin


def _line_request(scene: Scene, text: str, settings: Settings, options: Namespace) -> LineRequest:
    listener = options.listener and scene.objects.get(options.listener)
    if options.listener and listener is None:
        raise InputError(f"The scene has no object named '{options.listener}'. Check its name.")
    more = {"markers": options.markers, "audio": options.audio, "nla": options.nla or None}
    return LineRequest(text, options.start_frame, listener, settings=settings, **more)


def _render(
    scene: Scene,
    lines: list[Line],
    performance: Performance,
    options: Namespace,
    drafts: Sequence[Path],
    defer_video: DeferVideo | None,
) -> None:
    """Render the videos and contact sheets. This changes the scene's settings, so save it first."""
    line, (width, height) = lines[0], cli_scene.size(scene)
    is_drawn = any(curve.stepped for each in lines for curve in each.curves)
    for draft in ending_in(drafts, ".mp4", ".png"):
        engines.set_up(scene, engines.choose(options.engine, is_drawn=is_drawn))
        if draft.suffix == ".mp4":
            cli_scene.resize(scene, (width + width % 2, height + height % 2))  # As H.264 needs.
            if not (defer_video and chunks.can_split(scene) and defer_video(line.frames, draft)):
                render_media.render_video(scene, line.frames, draft, RenderProgress())
        else:
            shrink = 1 if options.size else STILL_PX / min(width, height)
            cli_scene.resize(scene, (round(width * shrink), round(height * shrink)))
            render_media.render_contact_sheet(scene, line, performance, draft, RenderProgress())


def _set_skin(scene: Scene, rig: Object, mode: str) -> None:
    from ..blender.skin.modes import set_skin  # With SciPy, which is slow to load.

    set_skin(rig, mode, scene=scene, progress=TerminalProgress())
