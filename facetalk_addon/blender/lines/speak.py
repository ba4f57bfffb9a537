"""Add and remove lines: on one character, or across the cast of a dialogue."""

from os import PathLike

import bpy
from mathutils import Vector

from ...errors import InputError, defer_warnings
from ...motion.performance import Performance
from ...pipeline import perform
from ...settings import Settings
from ...sources import read_source
from ..compat import SoundStrip
from ..data import characters, line_store
from ..data.line_store import Line
from ..data.paths import resolve_path
from ..data.scene_time import frame_rate, whole_frame
from ..data.typed import current_scene
from ..keys import commit
from ..sound import decode_audio
from ..sound.sequencer import AudioSource, scene_of
from . import apply_dialogue, apply_line, fill_idle, match_cast, overlaps
from .request import LineRequest


def speak(
    character: bpy.types.Object,
    text: str = "",
    settings: Settings | None = None,
    *,
    audio: str | PathLike[str] | SoundStrip | None = None,
    start_frame: float = 1,
    scene: bpy.types.Scene | None = None,
    listener: bpy.types.Object | None = None,
    markers: bool = False,
    nla: bool | None = None,
) -> Line:
    """Key the line and add its sound. The listener is the scene's camera unless one is given.

    `audio` is a recording's path, or a sound strip, which stays as it is and sets the start frame.
    `nla` puts the keys in strips; if None, the line is like the one that it replaces.
    """
    if listener is not None and not isinstance(listener, bpy.types.Object):
        raise InputError(f"The listener is {listener!r}. Give an object, as from bpy.data.objects.")
    start, rig = whole_frame(start_frame), characters.require_character(character)
    scene, settings = scene or scene_of(rig), settings or Settings()
    if read_source(text).speakers(settings) and not settings.speaker:
        raise InputError("This is a dialogue. Use converse, or name one speaker in the settings.")
    sound = _resolve_audio(audio)
    request = LineRequest(
        text, start, listener, markers=markers, audio=sound, settings=settings, nla=nla
    )
    return key_line(scene, rig, request, perform_in_scene(scene, text, settings, sound))


def converse(
    text: str,
    settings: Settings | None = None,
    *,
    audio: str | PathLike[str] | SoundStrip | None = None,
    start_frame: float = 1,
    scene: bpy.types.Scene | None = None,
    add_heads: bool = False,
    markers: bool = False,
    nla: bool | None = None,
) -> dict[str, Line]:
    """Play a dialogue across the scene's characters, and return each person's line."""
    start, settings = whole_frame(start_frame), settings or Settings()
    scene, names = scene or current_scene(), read_source(text).speakers(settings)
    if settings.speaker or not names:
        raise InputError("This is no dialogue. Begin its lines with names, as in ANNA: Hello.")
    if not add_heads:  # Before the long work.
        match_cast.check_complete(scene, names, match_cast.match_characters(scene, names, settings))
    sound = _resolve_audio(audio)
    request = LineRequest(text, start, markers=markers, audio=sound, settings=settings, nla=nla)
    performance = perform_in_scene(scene, text, settings, sound)
    return key_dialogue(scene, request, performance, add_heads=add_heads)


def perform_in_scene(
    scene: bpy.types.Scene, text: str, settings: Settings, audio: AudioSource | None
) -> Performance:
    """Perform at the scene's frame rate, with Blender's decoders for the audio that needs them."""
    return perform(text, settings, audio=decode_audio.decode(scene, audio), fps=frame_rate(scene))


def key_line(
    scene: bpy.types.Scene, rig: bpy.types.Object, request: LineRequest, performance: Performance
) -> Line:
    """Key a performance and return this character's line. A dialogue's others change with it."""
    if performance.people:
        cast = _cast_characters(scene, request, performance, add_heads=False)
        if rig not in cast.values():
            raise InputError(f"'{rig.name}' has no part in this dialogue. Remove its line first.")
        made = apply_dialogue.apply(scene, cast, request, performance, rig)
        return next(made[name] for name in cast if cast[name] == rig)
    spans = {rig: apply_line.check_line(scene, rig, request, performance)}
    with defer_warnings(), fill_idle.make_room(scene, spans, request.scope.line):
        return apply_line.apply(scene, rig, request, performance)


def key_dialogue(
    scene: bpy.types.Scene, request: LineRequest, performance: Performance, *, add_heads: bool
) -> dict[str, Line]:
    """Key a dialogue's performance on its cast, and return each person's line."""
    cast = _cast_characters(scene, request, performance, add_heads=add_heads)
    return apply_dialogue.apply(scene, cast, request, performance)


def remove_line(
    character: bpy.types.Object,
    line: Line,
    *,
    scene: bpy.types.Scene | None = None,
    discard_edits: bool = False,
) -> None:
    """Take away the line's keys, sound and markers. Keys that the user changed or added stay.

    A dialogue goes as a whole.
    """
    rig = characters.require_character(character)
    if (old := line_store.find(line_store.lines(rig), line)) is None:
        return
    scene, going = scene or scene_of(rig, old), overlaps.linked_lines(rig, old)
    for each, _ in going:  # Any refusal comes before the first line is removed.
        commit.open_lines(each)
    with defer_warnings():
        for each, its in going:
            apply_line.remove(scene, each, its, discard_edits=discard_edits)


def _cast_characters(
    scene: bpy.types.Scene, request: LineRequest, performance: Performance, *, add_heads: bool
) -> match_cast.CastCharacters:
    """Return a character for each person, with new heads for those who lack one, if asked."""
    names = list(performance.people)
    cast = match_cast.match_characters(scene, names, request.settings or Settings())
    if add_heads and (missing := [name for name in names if name not in cast]):
        from ..head import free_spot
        from . import add_cast_heads, frame_cast

        for name, rig in cast.items():  # A refusal must not leave new heads behind.
            apply_line.check_line(scene, rig, request, performance.people[name])
        is_first = not characters.in_scene(scene)
        width = add_cast_heads.width_of(len(names))
        spot = Vector(free_spot.clear_spot(scene, studio=is_first, more=width))
        cast |= add_cast_heads.add_heads(scene, missing, names, spot)
        if is_first:
            frame_cast.add_cast_studio(scene, list(cast.values()))
    match_cast.check_complete(scene, names, cast)
    return {name: cast[name] for name in names}


def _resolve_audio(audio: str | PathLike[str] | SoundStrip | None) -> AudioSource | None:
    return resolve_path(audio) if isinstance(audio, str | PathLike) else audio
