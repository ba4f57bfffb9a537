"""Carry what must survive from an old line's curves to a new one's: edits, and parts that stay."""

from collections.abc import Collection
from dataclasses import replace

from ...editing import splice, time_warp
from ...editing.edits import Edits
from ...motion.fit_keys import Keys, flat_keys
from ..data.line_store import Line
from .keyframes import Draft, Drafts
from .placement import KeyPlacement


def carry_over(
    old: Line,
    before: Drafts,
    fresh: Drafts,
    placement: KeyPlacement,
    kept: Collection[str],
    frames: range | None,
) -> Drafts:
    """The `kept` parts stay as they were, and so does everything outside `frames`, if given."""
    new = placement.line
    warps = {
        fit: time_warp.match_words(old.frames, old.words, new.frames, new.words, fit=fit)
        for fit in (False, True)
    }
    drafts = {}
    for control in dict.fromkeys((*before, *fresh)):
        was, now = before.get(control), fresh.get(control)
        if was and (was.is_frozen or not placement.blocks.has(control)):
            drafts[control] = replace(was, is_frozen=True)
            continue
        stays = control.part in kept
        curve = (
            now.curve if now else placement.curve(control, stepped=bool(was and was.curve.stepped))
        )
        old_keys = new_keys = flat_keys([new.start_frame, new.end_frame], curve.neutral_value)
        made = now.edits if now else Edits()
        if was:
            moving, rise = (
                warps[stays or bool(frames)],
                curve.neutral_value - was.curve.neutral_value,
            )
            old_keys = moving.move_keys(
                Keys(was.keys.frames, was.keys.values + rise, was.keys.slopes)
            )
            made = was.edits.retime(moving, rise).combine(made)
        keys = old_keys if stays else now.keys if now else new_keys
        if frames and not stays:
            keys = splice.replace_range(old_keys, keys, frames, stepped=curve.stepped)
        is_needed = was if stays else now or (was and frames)
        if is_needed or len(made.changed) or made.is_deleted:
            drafts[control] = Draft(curve, keys, made)
    return drafts


def end_early(drafts: Drafts, line: Line) -> Drafts:
    """`line` has its new, earlier end."""
    return {
        control: replace(draft, keys=splice.end_early(draft.keys, line.start_frame, line.end_frame))
        for control, draft in drafts.items()
    }
