"""Key a shape key that several meshes have on one of them, the lead. Drivers carry it to others."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

from ...rigs.controls import Control
from ..data import actions, drivers, fcurves
from ..data.datablocks import Datablocks
from ..data.typed import value_at

_VARIABLE = "facetalk"


def lead_of(blocks: Datablocks, control: Control) -> Control | None:
    """Return the shape key that this one follows by a driver of ours, or None."""
    curve = blocks.driver(control)
    if not curve or [variable.name for variable in curve.driver.variables] != [_VARIABLE]:
        return None
    target = curve.driver.variables[0].targets[0]
    return replace(control, path=target.data_path, owner=blocks.name_of(target.id) or "")


def is_driven(blocks: Datablocks, control: Control) -> bool:
    """Return whether a driver that is not ours sets the control."""
    return bool(blocks.driver(control)) and not lead_of(blocks, control)


def choose_followers(
    blocks: Datablocks, controls: Iterable[Control], may_follow: Callable[[Control, Control], bool]
) -> dict[Control, Control]:
    """Return each follower with its lead: the same key on the mesh that has the most keys."""
    keys = [control for control in controls if control.owner.startswith("keys:")]
    keys.sort(key=lambda c: (bool(lead_of(blocks, c)), -len(blocks[c.owner].key_blocks), c.owner))
    leads: dict[str, Control] = {}
    found = {}
    for control in keys:
        lead = leads.setdefault(control.path, control)
        is_local = not blocks[control.owner].library and not blocks[control.owner].override_library
        followed = lead_of(blocks, control)
        if followed and followed in keys:
            found[control] = followed
        elif lead != control and (followed or (is_local and may_follow(control, lead))):
            found[control] = lead
    return found


def attach(blocks: Datablocks, follower: Control, lead: Control) -> None:
    """Drive the follower by its lead."""
    if lead_of(blocks, follower) != lead:  # A duplicate's may still follow the original.
        blocks[follower.owner].driver_remove(follower.path)
        key = value_at(blocks[follower.owner], follower.path.removesuffix(".value"))
        drivers.follow_shape_key(key, blocks.shape_keys()[lead.owner], lead.path, _VARIABLE)


def detach_unused(blocks: Datablocks, keyed: Collection[Control]) -> set[str]:
    """Remove our drivers that copy a shape key with no keyframes. Return their owners."""
    freed = set()
    for name, keys in blocks.shape_keys().items():
        for path in [curve.data_path for curve in getattr(keys.animation_data, "drivers", ())]:
            lead = lead_of(blocks, control := Control(path, owner=name))
            if lead is None or lead in keyed or fcurves.find_active(blocks, lead):
                continue
            if lead.path not in actions.paths_in_user_strips(blocks[lead.owner], generated=True):
                keys.driver_remove(path)
                freed.add(name)
                if blocks.has(lead):
                    blocks.set(control, blocks.value(lead))
    return freed
