"""Render a line as a video with its sound, or as a contact sheet."""

import shutil
import tempfile
from functools import cache
from pathlib import Path

import bpy

from ...errors import FaceTalkError
from ...motion.performance import Performance
from ...runtime.progress import Progress
from ...script.writing_systems import system_of
from .. import compat
from ..data.line_store import Line

_FONT_NAMES = dict.fromkeys(("CJK", "HIRAGANA", "KATAKANA", "HANGUL"), "cjk")


def render_video(scene: bpy.types.Scene, frames: range, path: Path, progress: Progress) -> None:
    """Render these frames of the scene, with its sound, as an H.264 MP4."""
    scene.frame_start, scene.frame_end, scene.frame_step = frames[0], frames[-1], 1
    compat.set_file_format(scene.render.image_settings, "FFMPEG")
    ffmpeg = scene.render.ffmpeg
    ffmpeg.format, ffmpeg.codec, ffmpeg.constant_rate_factor = "MPEG4", "H264", "HIGH"
    ffmpeg.audio_codec, ffmpeg.audio_mixrate = "AAC", 48000
    is_mono = all(sound.channels == "MONO" for sound in bpy.data.sounds)
    ffmpeg.audio_channels = "MONO" if is_mono else "STEREO"
    if not scene.render.use_stamp:  # As metadata, these would make each file unlike the last.
        for name in "date", "filename", "render_time", "memory", "hostname":
            setattr(scene.render, f"use_stamp_{name}", False)

    def rendered(*_: object) -> None:
        _report(progress, scene.frame_current - frames.start + 1, len(frames))

    bpy.app.handlers.render_post.append(rendered)
    try:
        # Blender gives # and braces in a path meanings of its own, so it never sees the user's.
        with tempfile.TemporaryDirectory() as folder:
            scene.render.filepath = str(Path(folder, "video.mp4"))
            bpy.ops.render.render(animation=True, scene=scene.name)
            made = next(Path(folder).iterdir(), None)
            if made is None:
                raise FaceTalkError("Blender wrote no video. It may be built without FFmpeg.")
            shutil.copyfile(made, path)
    finally:
        bpy.app.handlers.render_post.remove(rendered)


def render_still(scene: bpy.types.Scene, frame: int, path: Path) -> Path:
    """Render one frame, and return its path. Blender expands # and braces, so pass none."""
    scene.frame_set(frame)
    scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True, scene=scene.name)
    return path


def render_contact_sheet(
    scene: bpy.types.Scene, line: Line, performance: Performance, path: Path, progress: Progress
) -> None:
    """Render a line's most telling frames, and write them as one labelled picture."""
    from ...formats.images import contact_sheet  # Pillow loads only when it is needed.

    compat.set_file_format(scene.render.image_settings, "PNG")
    frames = contact_sheet.pick_frames(performance)
    with tempfile.TemporaryDirectory() as folder:
        stills = [(frame, Path(folder, f"{frame}.png")) for frame in frames]
        for done, (frame, file) in enumerate(stills, 1):
            render_still(scene, line.start_frame + frame, file)
            _report(progress, done, len(stills))
        contact_sheet.write_contact_sheet(performance, stills, _font_for, path)


def _report(progress: Progress, done: int, total: int) -> None:
    progress(done / total, f"Rendered {done} of {total}")


def _font_for(text: str) -> Path | None:
    """Return one of Blender's own fonts that covers the text's writing system."""
    system = next(filter(None, map(system_of, text)), "LATIN")
    return _font(_FONT_NAMES.get(system, system.lower())) or _font("inter")


@cache
def _font(name: str) -> Path | None:
    folder = bpy.utils.system_resource("DATAFILES", path="fonts")  # type: ignore[attr-defined]
    return next((file for file in Path(folder).glob("*.woff2") if name in file.name.lower()), None)
