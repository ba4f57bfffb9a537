"""Carry the user's edits, and the parts that are not redone, from an old line to a new one."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from ...editing import splice, time_warp
from ...editing.edits import Edits
from ...motion.fit_keys import flat_keys
from ...rigs.controls import PARTS, LinePart
from ..data.line_store import Line
from .keyframes import Draft, Drafts
from .placement import KeyPlacement


def carry_over(
    old: Line,
    before: Drafts,
    fresh: Drafts,
    placement: KeyPlacement,
    kept: Collection[LinePart] = PARTS,
    frames: range | None = None,
) -> Drafts:
    """Return the `fresh` drafts with the edits from `before`, which move with their words.

    The `kept` parts keep their old keys too, and so does everything outside `frames`, if given.
    """
    new = placement.line
    match_words = partial(time_warp.match_words, old.frames, old.words, new.frames, new.words)
    free_warp, fitted_warp = match_words(fit=False), match_words(fit=True)
    drafts = {}
    for control in dict.fromkeys((*before, *fresh)):
        was, now, stays = before.get(control), fresh.get(control), control.part in kept
        if was and (was.is_frozen or not placement.blocks.has(control)):
            drafts[control] = replace(was, is_frozen=True)
            continue
        stepped = bool(was and was.curve.stepped)
        curve = now.curve if now else placement.curve(control, stepped=stepped)
        old_keys = resting = flat_keys([new.start_frame, new.end_frame], curve.neutral_value)
        edits = now.edits if now else Edits()
        if was:
            warp = fitted_warp if stays or frames else free_warp
            rise = curve.neutral_value - was.curve.neutral_value
            old_keys = warp.move_keys(replace(was.keys, values=was.keys.values + rise))
            edits = was.edits.retime(warp, rise).combine(edits)
        keys = old_keys if stays else now.keys if now else resting
        if frames and not stays:
            keys = splice.replace_range(old_keys, keys, frames, stepped=curve.stepped)
        is_needed = was if stays else now or (was and frames)
        if is_needed or len(edits.changed) or edits.is_deleted:
            drafts[control] = Draft(curve, keys, edits)
    return drafts
