"""A shape key that is on several meshes is keyed on one. Simple drivers carry it to the others."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

from ...rigs.controls import Control
from .. import compat
from ..data import actions, drivers, fcurves
from ..data.datablocks import Datablocks

_VARIABLE = "facetalk"


def lead_of(owners: Datablocks, control: Control) -> Control | None:
    """What it follows by a driver of ours."""
    curve = owners.driver(control)
    if not curve or [variable.name for variable in curve.driver.variables] != [_VARIABLE]:
        return None
    target = curve.driver.variables[0].targets[0]
    return replace(control, path=target.data_path, owner=owners.name_of(target.id) or "")


def is_driven(owners: Datablocks, control: Control) -> bool:
    """By a driver that is not ours."""
    return bool(owners.driver(control)) and not lead_of(owners, control)


def choose_followers(
    owners: Datablocks, controls: Iterable[Control], may_follow: Callable[[Control, Control], bool]
) -> dict[Control, Control]:
    """Each follower, and its lead: the same key on the mesh that has the most."""
    keys = [control for control in controls if control.owner.startswith("keys:")]
    keys.sort(key=lambda c: (bool(lead_of(owners, c)), -len(owners[c.owner].key_blocks), c.owner))
    leads: dict[str, Control] = {}
    found = {}
    for control in keys:
        lead = leads.setdefault(control.path, control)
        is_local = not owners[control.owner].library and not owners[control.owner].override_library
        followed = lead_of(owners, control)
        if followed and followed in keys:
            found[control] = followed
        elif lead != control and (followed or (is_local and may_follow(control, lead))):
            found[control] = lead
    return found


def attach(owners: Datablocks, follower: Control, lead: Control) -> None:
    if lead_of(owners, follower) != lead:  # A duplicate's may still follow the original.
        owners[follower.owner].driver_remove(follower.path)
        key = owners[follower.owner].path_resolve(follower.path.removesuffix(".value"))
        drivers.follow_shape_key(key, owners[lead.owner], lead.path, _VARIABLE)


def detach_unused(owners: Datablocks, keyed: Collection[Control]) -> set[str]:
    """Remove the drivers whose lead has no keys any more. Returns their owners."""
    freed = set()
    for name, keys in owners.items():
        if not name.startswith("keys:") or not keys.animation_data:
            continue
        for control in [Control(c.data_path, owner=name) for c in keys.animation_data.drivers]:
            lead = lead_of(owners, control)
            if lead is None or lead in keyed:
                continue
            is_pushed_down = lead.path in actions.paths_in_user_strips(
                owners[lead.owner], generated=True
            )
            if not is_pushed_down and not fcurves.find(
                compat.active_channelbag(owners[lead.owner]), lead
            ):
                keys.driver_remove(control.path)
                freed.add(name)
                if owners.has(lead):
                    owners.set(control, owners.value(lead))
    return freed
