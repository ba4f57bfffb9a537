"""A shape key that is on several meshes is keyed on one. Simple drivers carry it to the others."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

from ...rigs.controls import Control
from .. import compat
from ..data import actions, drivers, fcurves
from ..data.datablocks import Datablocks

_VARIABLE = "facetalk"


def lead_of(blocks: Datablocks, control: Control) -> Control | None:
    """What it follows by a driver of ours."""
    curve = blocks.driver(control)
    if not curve or [variable.name for variable in curve.driver.variables] != [_VARIABLE]:
        return None
    target = curve.driver.variables[0].targets[0]
    return replace(control, path=target.data_path, owner=blocks.name_of(target.id) or "")


def is_driven(blocks: Datablocks, control: Control) -> bool:
    """By a driver that is not ours."""
    return bool(blocks.driver(control)) and not lead_of(blocks, control)


def choose_followers(
    blocks: Datablocks, controls: Iterable[Control], may_follow: Callable[[Control, Control], bool]
) -> dict[Control, Control]:
    """Each follower, and its lead: the same key on the mesh that has the most."""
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
    if lead_of(blocks, follower) != lead:  # A duplicate's may still follow the original.
        blocks[follower.owner].driver_remove(follower.path)
        key = blocks[follower.owner].path_resolve(follower.path.removesuffix(".value"))
        drivers.follow_shape_key(key, blocks[lead.owner], lead.path, _VARIABLE)


def detach_unused(blocks: Datablocks, keyed: Collection[Control]) -> set[str]:
    """Remove the drivers whose lead has no keys any more. Returns their owners."""
    freed = set()
    for name, keys in blocks.items():
        if not name.startswith("keys:") or not keys.animation_data:
            continue
        for control in [Control(c.data_path, owner=name) for c in keys.animation_data.drivers]:
            lead = lead_of(blocks, control)
            if lead is None or lead in keyed:
                continue
            is_pushed_down = lead.path in actions.paths_in_user_strips(
                blocks[lead.owner], generated=True
            )
            if not is_pushed_down and not fcurves.find(
                compat.active_channelbag(blocks[lead.owner]), lead
            ):
                keys.driver_remove(control.path)
                freed.add(name)
                if blocks.has(lead):
                    blocks.set(control, blocks.value(lead))
    return freed
