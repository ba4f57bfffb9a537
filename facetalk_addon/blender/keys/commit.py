"""Change a character's lines. All that could be refused has been checked by then."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import bpy

from ...errors import InputError
from ...rigs.controls import Control
from ..character import mapping_store, shared_shape_keys
from ..data import actions, characters, line_store
from ..data.datablocks import Datablocks
from ..data.line_store import Line
from ..head import fap_zones
from . import keyframes, locate, nla_blend
from .keyframes import Drafts


@dataclass(frozen=True)
class LineChange:
    """`new` takes the place of the `old` lines. If it is gone, only its drafts' keys remain."""

    old: Sequence[Line]
    new: Line
    drafts: Drafts
    followers: Mapping[Control, Control] = field(default_factory=dict)
    is_removed: bool = False


def open_lines(character: bpy.types.Object) -> tuple[Datablocks, list[Line]]:
    """The character and its lines as they are now, if they can be changed."""
    blocks = Datablocks(characters.require_character(character))
    for thing in blocks.values():
        if thing.animation_data and thing.animation_data.use_tweak_mode:
            name = blocks.character.name
            raise InputError(f"'{name}' is in the NLA's Tweak Mode. Leave it with Tab.")
    stored = line_store.lines(blocks.character)
    lines = locate.locate_lines(blocks, stored)
    pairs = zip(
        *([c.control for line in x for c in line.curves] for x in (stored, lines)), strict=True
    )
    mapping_store.follow_renames(
        blocks.character, {old.name: new.name for old, new in pairs if old.name != new.name}
    )
    return blocks, lines


def write(
    blocks: Datablocks, lines: Sequence[Line], changes: Sequence[LineChange], **also: object
) -> list[Line]:
    """`lines` are all that there were, and `also` is stored with them. Returns the new ones."""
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
        curves = tuple(
            keyframes.write_draft(blocks, change.new, d, kept) for d in change.drafts.values()
        )
        written.append(replace(change.new, curves=curves))
        kept += written[-1:] * (not change.is_removed)
        for number, old in enumerate(change.old):
            keyframes.tidy_fcurves(
                blocks, old if number else replace(old, id=change.new.id), old.curves
            )
        for follower, lead in change.followers.items():
            if lead in change.drafts:
                shared_shape_keys.attach(blocks, follower, lead)
    borrowed = _tidy_animation(blocks, kept, touched)
    line_store.store(blocks.character, kept, borrowed=borrowed, **also)
    fap_zones.remove_unused(blocks, kept)
    blocks.character.update_tag(refresh={"OBJECT", "TIME"})
    return written


def _tidy_animation(
    blocks: Datablocks, lines: list[Line], touched: set[str]
) -> line_store.SavedNlaSettings:
    curves = [
        curve
        for line in lines
        for curve in line.curves
        if not curve.is_deleted and not curve.is_lost
    ]
    touched = touched | shared_shape_keys.detach_unused(blocks, {curve.control for curve in curves})
    borrowed = line_store.saved_nla_settings(blocks.character)
    for name in touched:
        lent = borrowed.pop(name, {})
        if blocks[name].animation_data:
            actions.tidy_strips(blocks[name], {line.id for line in lines})
            own = [curve for curve in curves if curve.control.owner == name]
            borrowed[name] = nla_blend.update_blending(blocks, name, own, lent)
        blocks[name].update_tag()
    return {name: lent for name, lent in borrowed.items() if lent}
