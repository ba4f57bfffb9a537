"""Switch a head between its shape keys and the flesh that it has been given."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import bpy

from ...rigs import to_arkit
from .. import compat
from ..data import characters
from . import objects, skin_store


def mode_of(rig: bpy.types.Object) -> str:
    return skin_store.read(rig).mode if characters.is_own_head(rig) else "keys"


def switch(rig: bpy.types.Object, mode: str) -> None:
    """Enable a mode's modifiers, and mute the muscles' shape keys if the skin is simulated."""
    was, is_simulated = skin_store.read(rig), mode != "keys"
    muted: list[tuple[int, str]] = []
    for part in (thing for thing in rig.children if thing.type == "MESH"):
        role, modifier = part.get(characters.UNDER_SKIN), objects.modifier_of(part)
        if role == objects.MUSCLES:
            continue
        if modifier:
            modifier.show_viewport = modifier.show_render = is_simulated
        if modifier and role == objects.FLESH:
            compat.set_input(modifier, "Use Bake", mode == "baked")
        is_replaced = is_simulated and modifier is not None
        size = len(part.data.vertices)
        for key in objects.shape_keys(part).values():
            is_ours = (size, key.name) in was.muted
            if is_ours or (not key.mute and key.name in (*to_arkit.TERMS, *to_arkit.LOOKS)):
                key.mute = is_replaced
                if is_replaced:
                    muted.append((size, key.name))
    skin_store.write(rig, replace(was, mode=mode, muted=tuple(muted)))


@contextmanager
def on_shape_keys(rig: bpy.types.Object) -> Iterator[None]:
    """Put a head on shape keys for the block, since exported files hold no geometry nodes."""
    mode = mode_of(rig)
    if mode != "keys":
        switch(rig, "keys")
    try:
        yield
    finally:
        if mode != "keys":
            switch(rig, mode)
