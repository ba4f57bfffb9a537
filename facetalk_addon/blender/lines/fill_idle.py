"""Fill the gaps between a character's lines with idling, which gives way to later lines."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import bpy

from ...errors import InputError, defer_warnings
from ...pipeline import perform
from ...script import idle as notation
from ...settings import Settings
from ..data import characters, line_store
from ..data.line_store import Line
from ..data.scene_time import frame_rate, whole_frame
from ..sound.sequencer import scene_of
from . import apply_line
from .request import LineRequest


def idle(
    character: bpy.types.Object,
    first_frame: float,
    last_frame: float,
    settings: Settings | None = None,
    *,
    mood: str = "",
    scene: bpy.types.Scene | None = None,
    listener: bpy.types.Object | None = None,
    nla: bool | None = None,
) -> list[Line]:
    """Add idling in each gap between lines on these frames. `mood` is a mark, as "[sad 0.5]"."""
    rig = characters.require_character(character)
    frames = range(whole_frame(first_frame), whole_frame(last_frame) + 1)
    request = LineRequest(mood, frames.start, listener, settings=settings or Settings(), nla=nla)
    if made := _fill(scene or scene_of(rig), rig, frames, request):
        return made
    raise InputError(
        f"'{rig.name}' has no free half second in frames {frames.start} to {frames.stop - 1}. "
        "Give other frames, or remove a line."
    )


@contextmanager
def make_room(
    scene: bpy.types.Scene, spans: Mapping[bpy.types.Object, range], redone: str = ""
) -> Iterator[None]:
    """Remove idling from these frames during the block, then put it back around the new lines."""
    cut = [
        (rig, old)
        for rig, frames in spans.items()
        for old in line_store.lines(rig)
        if old.is_idle and old.id != redone and old.overlaps(frames)
    ]
    for rig, old in cut:
        apply_line.remove(scene, rig, old)  # Its edits stay, and the new lines take them on.
    try:
        yield
    finally:
        for rig, old in cut:
            mood, listener = notation.without_idle(old.text), scene.objects.get(old.listener)
            again = LineRequest(mood, old.start_frame, listener, settings=old.settings, nla=old.nla)
            _fill(scene, rig, old.frames, again)


def _fill(
    scene: bpy.types.Scene, rig: bpy.types.Object, frames: range, request: LineRequest
) -> list[Line]:
    """Key an idle line in each gap that is long enough. The request's text is the mood."""
    made, fps, settings = [], frame_rate(scene), request.settings or Settings()
    with defer_warnings():
        for gap in _gaps(frames, line_store.lines(rig)):
            if (seconds := (len(gap) - 1) / fps) >= notation.SHORTEST_S:
                # With one seed, every gap would begin with the same moves.
                own = replace(settings, seed=settings.seed + gap.start - frames.start)
                text = notation.format_idle(seconds, request.text)
                part = replace(request, text=text, start_frame=gap.start, settings=own)
                made.append(apply_line.apply(scene, rig, part, perform(text, own, fps=fps)))
    return made


def _gaps(frames: range, taken: list[Line]) -> Iterator[range]:
    """Yield the runs of frames between these lines. Some may be empty."""
    start = frames.start
    for line in taken:
        yield range(start, min(line.start_frame, frames.stop))
        start = max(start, line.end_frame + 1)
    yield range(start, frames.stop)
