"""Key a dialogue. Each character gets one line that lasts through all of it, and listens between.

So nobody comes to rest between turns, and edits follow the words of whoever is speaking.
"""

import uuid
from collections.abc import Mapping
from dataclasses import replace

import bpy

from ...errors import defer_warnings
from ...motion.performance import Performance
from ...rigs.controls import PARTS
from ...settings import ACTING_ONLY, Settings
from ..data import line_store
from ..data.line_store import Line
from . import apply_line, fill_idle, overlaps
from .apply_line import check_line
from .match_cast import CastCharacters
from .request import LineRequest, RedoScope


def apply(
    scene: bpy.types.Scene,
    cast: CastCharacters,
    request: LineRequest,
    performance: Performance,
    redone: bpy.types.Object | None = None,
) -> dict[str, Line]:
    """Key each role's line, and return them. If one is `redone`, others change only if needed."""
    start = request.start_frame
    before = {name: old for name, rig in cast.items() if (old := _line_starting_at(rig, start))}
    shared = next((old.dialogue for old in before.values() if old.dialogue), uuid.uuid4().hex[:12])
    request = replace(request, cast=cast, dialogue=shared)
    requests = {
        name: _request_for_role(request, name, before.get(name), redone)
        for name in cast
        if cast[name] == redone or not (redone and _can_stay(before.get(name), request))
    }
    people = performance.people if request.audio is None else _give_sound_to_first(performance)
    spans = {cast[n]: check_line(scene, cast[n], own, people[n]) for n, own in requests.items()}
    with defer_warnings(), fill_idle.make_room(scene, spans):
        for rig, old in overlaps.dialogue_lines(shared):  # Someone may have left the cast.
            if rig not in cast.values() and apply_line.is_only_on(rig, old):
                apply_line.remove(scene, rig, old)
        made = {n: apply_line.apply(scene, cast[n], own, people[n]) for n, own in requests.items()}
    return before | made


def _line_starting_at(rig: bpy.types.Object, frame: int) -> Line | None:
    spoken = (line for line in line_store.lines(rig) if not line.is_idle)
    return next((line for line in spoken if line.start_frame == frame), None)


def _can_stay(old: Line | None, request: LineRequest) -> bool:
    """Return whether the old line has the request's text and settings, acting aside."""
    if old is None or old.settings is None or old.text != request.text:
        return False
    settings = request.settings or Settings()
    acting = {name: getattr(settings, name) for name in ACTING_ONLY}
    return replace(old.settings, **acting) == settings


def _request_for_role(
    request: LineRequest, name: str, old: Line | None, redone: bpy.types.Object | None
) -> LineRequest:
    """Return one person's request. Those who are not being redone keep their takes."""
    scope, markers = request.scope, request.markers and name == next(iter(request.cast))
    if redone and old:
        markers = bool(old.markers)
    if redone and request.cast[name] != redone:
        takes = dict.fromkeys(PARTS, old.seed) | old.takes if old else None
        scope = RedoScope(old.id if old else "", takes=takes)
    return replace(request, scope=scope, markers=markers, role=name)


def _give_sound_to_first(performance: Performance) -> Mapping[str, Performance]:
    """Return each person's performance, with the whole recording as the first one's sound."""
    whole = performance.utterance.audio
    silent = replace(whole, samples=0 * whole.samples)
    return {
        name: replace(own, utterance=replace(own.utterance, audio=silent if number else whole))
        for number, (name, own) in enumerate(performance.people.items())
    }
