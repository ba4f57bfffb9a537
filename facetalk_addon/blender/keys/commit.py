"""Open a character's lines for a change, and write changes once nothing can be refused."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import bpy

from ...errors import InputError
from ...rigs.controls import Control
from ..character import mapping_store, shared_shape_keys
from ..data import actions, characters, line_store
from ..data.datablocks import Datablocks
from ..data.line_store import Line, NlaSettings
from ..head import fap_zones
from . import keyframes, locate, nla_blend
from .keyframes import Drafts


@dataclass(frozen=True)
class LineChange:
    """A new line, with its keys, that takes the place of some old ones."""

    old: Sequence[Line]
    new: Line
    drafts: Drafts
    followers: Mapping[Control, Control] = field(default_factory=dict)  # Shape keys, and leads.
    is_removed: bool = False  # No new line is stored. Only the drafts' keys remain.


def open_lines(character: bpy.types.Object) -> tuple[Datablocks, list[Line]]:
    """Return the character's data-blocks and its lines as they are now, if they can be changed."""
    rig = characters.require_character(character)
    blocks = Datablocks(rig)
    if any(each.animation_data and each.animation_data.use_tweak_mode for each in blocks.values()):
        raise InputError(f"'{rig.name}' is in the NLA's Tweak Mode. Leave it with Tab.")
    stored, lines = line_store.lines(rig), locate.locate_lines(blocks)
    names = ([c.control.name for line in each for c in line.curves] for each in (stored, lines))
    mapping_store.follow_renames(rig, {a: b for a, b in zip(*names, strict=True) if a != b})
    return blocks, lines


def open_line(character: bpy.types.Object, line: Line) -> tuple[Datablocks, list[Line], Line]:
    """Return what `open_lines` does, and this line as it is among them."""
    blocks, lines = open_lines(character)
    wanted = line_store.require_line(blocks.character, line).id
    return blocks, lines, next(each for each in lines if each.id == wanted)


def write(
    blocks: Datablocks, lines: Sequence[Line], changes: Sequence[LineChange], **also: object
) -> list[Line]:
    """Make the changes to all the character's `lines`, store `also`, and return the new lines."""
    leaving = [old for change in changes for old in change.old]
    touched = {c.control.owner for line in leaving for c in line.curves}
    touched |= {c.owner for change in changes for c in (*change.drafts, *change.followers)}
    touched &= blocks.keys()
    for name in touched:
        actions.disown_copies(blocks[name])
    for old in leaving:
        keyframes.remove_keys(blocks, old, lines)
    kept = [line for line in lines if line not in leaving]
    written = []
    for change in changes:
        for name in touched if change.old else ():
            actions.transfer_strip(blocks[name], change.old[0], change.new)
        new, drafts = change.new, change.drafts.values()
        curves = tuple(keyframes.write_draft(blocks, new, draft, kept) for draft in drafts)
        written.append(replace(new, curves=curves))
        if not change.is_removed:
            kept.append(written[-1])
        for number, old in enumerate(change.old):  # The first one's strip has the new id by now.
            keyframes.tidy_fcurves(blocks, old if number else replace(old, id=new.id))
        for follower, lead in change.followers.items():
            if lead in change.drafts:
                shared_shape_keys.attach(blocks, follower, lead)
    line_store.store(blocks.character, kept, borrowed=_tidy_nla(blocks, kept, touched), **also)
    fap_zones.remove_unused(blocks, kept)
    blocks.character.update_tag(refresh={"OBJECT", "TIME"})
    return written


def _tidy_nla(blocks: Datablocks, lines: list[Line], touched: set[str]) -> dict[str, NlaSettings]:
    """Tidy these owners' strips and blending, and return the user's settings that are changed."""
    curves = [c for line in lines for c in line.curves if not c.is_deleted and not c.is_lost]
    touched = touched | shared_shape_keys.detach_unused(blocks, {curve.control for curve in curves})
    saved = line_store.saved_nla_settings(blocks.character)
    for name in touched:
        before = saved.pop(name, {})
        if blocks[name].animation_data:
            actions.tidy_strips(blocks[name], {line.id for line in lines})
            own = [curve for curve in curves if curve.control.owner == name]
            saved[name] = nla_blend.update_blending(blocks, name, own, before)
        blocks[name].update_tag()
    return {name: settings for name, settings in saved.items() if settings}
