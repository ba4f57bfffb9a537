"""The outputs of `facetalk animate` that need Blender."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..cast import cast_voices
from ..errors import FaceTalkError, InputError, warn
from ..formats.audio.read_audio import needs_blender
from ..motion.performance import Performance
from ..pipeline import perform
from ..runtime.progress import Progress
from ..runtime.terminal_progress import RenderProgress, TerminalProgress
from ..settings import Settings, check_fps
from ..sources import read_source
from ..speech.utterance import Recording
from .quiet_blender import load_blender

STILL_PX = 360  # The shorter side of a still in a contact sheet.
# Given a scene that is ready to render, its frames, a path and progress. A batch has its own.
VideoRenderer = Callable[[Any, range, Path, Progress], None]


def write_scene(
    text: str,
    settings: Settings,
    options: argparse.Namespace,
    drafts: Sequence[Path],
    video: VideoRenderer | None = None,
) -> Performance:
    if options.fps is not None:
        check_fps(options.fps)
    audio = decode_if_needed(options.audio)
    with load_blender():
        from ..blender import compat
        from ..blender.data.scene_time import frame_rate
        from ..blender.files import cli_scene, export_character, import_character

        if not compat.HAS_SOUND and any(draft.suffix == ".mp4" for draft in drafts):
            raise FaceTalkError("This Blender cannot put sound in a video. Use bpy 4.5 or later.")
        scene, rigs = _open_scene(text, settings, options)
        skins = {rig: _prepare_rig(scene, rig, options) for rig in rigs}
        fps = options.fps or frame_rate(scene)
        performance = perform(text, settings, audio=audio, fps=fps, progress=TerminalProgress())
        made = _key_lines(scene, rigs[0], text, settings, options, performance)
        if not options.character or import_character.is_imported(options.character):
            scene.frame_end, scene.frame_start = made[0].end_frame, options.start_frame
            scene.frame_current = options.start_frame
        for rig in (rig for rig, skin in skins.items() if skin == "baked"):
            _set_skin(scene, rig, "baked")
        if options.size:
            cli_scene.resize(scene, options.size)
        if options.engine:
            scene.render.engine = compat.engine_id(options.engine)
        for draft in (draft for draft in drafts if draft.suffix == ".blend"):
            cli_scene.save(draft)
        for draft in (draft for draft in drafts if draft.suffix in export_character.FORMATS):
            export_character.write(scene, rigs, draft)
            warn(note for rig in rigs for note in export_character.export_warnings(rig))
        _render(scene, made, performance, options, drafts, video)
    return performance


def _open_scene(
    text: str, settings: Settings, options: argparse.Namespace
) -> tuple[Any, list[Any]]:
    from ..blender.files import cli_scene

    names = () if settings.speaker else read_source(text).speakers(settings)
    if not names:
        scene, rig = cli_scene.open_scene(options.character, options.fps, options.object)
        return scene, [rig]
    if options.object or options.mapping or options.listener:
        raise InputError(
            "--object, --mapping and --listener are for one character, and this is a dialogue. "
            "Use --cast, or pick one --speaker."
        )
    cast_voices(
        names, settings, "en", is_spoken=False
    )  # Refuse a wrong cast before building heads.
    scene, cast = cli_scene.open_dialogue_scene(options.character, options.fps, names, settings)
    return scene, list(cast.values())


def _prepare_rig(scene: Any, rig: Any, options: argparse.Namespace) -> str:
    """Whatever can be refused before the long work. Returns the skin's mode."""
    from ..blender.character import mapping_store
    from ..blender.skin.switch_mode import mode_of

    if options.mapping:
        mapping_store.set_mapping(rig, options.mapping.absolute())
    mapping_store.mapped_rig(rig).check()
    skin = options.skin or mode_of(rig)
    if skin != mode_of(rig):  # A bake must wait for the keys.
        _set_skin(scene, rig, "live" if skin == "baked" else skin)
    return skin


def _key_lines(
    scene: Any,
    rig: Any,
    text: str,
    settings: Settings,
    options: argparse.Namespace,
    performance: Performance,
) -> list[Any]:
    from ..blender.lines import speak
    from ..blender.lines.request import LineRequest

    listener = options.listener and scene.objects.get(options.listener)
    if options.listener and listener is None:
        raise InputError(f"The scene has no object named '{options.listener}'. Check its name.")
    more = {"markers": options.markers, "audio": options.audio, "nla": options.nla or None}
    request = LineRequest(text, options.start_frame, listener, settings=settings, **more)
    if performance.people:
        return list(speak.key_dialogue(scene, request, performance, add_heads=False).values())
    return [speak.key_line(scene, rig, request, performance)]


def _render(
    scene: Any,
    made: list[Any],
    performance: Performance,
    options: argparse.Namespace,
    drafts: Sequence[Path],
    video: VideoRenderer | None,
) -> None:
    """The scene has been saved, so its settings are ours to change."""
    from ..blender.files import cli_scene
    from ..blender.render import engines, render_media

    width, height = cli_scene.size(scene)
    for draft in (draft for draft in drafts if draft.suffix in (".mp4", ".png")):
        is_drawn = any(curve.stepped for line in made for curve in line.curves)
        engines.set_up(scene, engines.choose(options.engine, is_drawn=is_drawn))
        if draft.suffix == ".mp4":
            cli_scene.resize(scene, (width + width % 2, height + height % 2))  # As H.264 needs.
            (video or render_media.render_video)(scene, made[0].frames, draft, RenderProgress())
        else:
            shrink = 1 if options.size else STILL_PX / min(width, height)
            cli_scene.resize(scene, (round(width * shrink), round(height * shrink)))
            render_media.render_contact_sheet(scene, made[0], performance, draft, RenderProgress())


def _set_skin(scene: Any, rig: Any, mode: str) -> None:
    from ..blender.skin.modes import set_skin  # With SciPy, which is slow to load.

    set_skin(rig, mode, scene=scene, progress=TerminalProgress())


def decode_if_needed(audio: Path | None) -> Path | Recording | None:
    """Blender is started only for a file that needs its decoders."""
    if audio is None or not needs_blender(audio):
        return audio
    with load_blender():
        from ..blender.sound import decode_audio

        return decode_audio.decode(None, audio)
