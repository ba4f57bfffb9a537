"""The people of a dialogue, as `scene.facetalk.cast`: who plays each, in which voice and style."""

from functools import lru_cache
from typing import TypeAlias

import bpy
from bpy.props import EnumProperty, PointerProperty, StringProperty

from ...blender.data import characters
from ...errors import InputError
from ...settings import Role, Settings
from ...speech.voices import catalog
from ...style import STYLES
from ..common.setting_props import setting_property

_USUAL = "usual"  # The style that is set in the Acting panel.
Roles: TypeAlias = "bpy.types.bpy_prop_collection_idprop[FaceTalkRole]"


def _search_voices(_self: object, _context: object, _typed: str) -> list[str]:
    return [*(voice.id for voice in catalog.downloaded()), *catalog.BUILT_IN.variants]


class FaceTalkRole(bpy.types.PropertyGroup):
    """One person's casting, saved in users' files. Its `name` is the person's, in lower case."""

    character: PointerProperty(
        name="Character",
        description="If empty, the one with that name; or else a new head",
        type=bpy.types.Object,
        poll=lambda _, thing: characters.is_character(thing),
    )
    voice: StringProperty(
        name="Voice", description="If empty, one is picked", search=_search_voices
    )
    style: EnumProperty(
        name="Style",
        description="How this person acts",
        items=[(_USUAL, "As in Acting", ""), *((name, name.title(), "") for name in STYLES)],
        options=set(),
    )
    rate: setting_property("rate")
    pitch: setting_property("pitch", step=50)


@lru_cache(maxsize=4)  # The panel asks each time that it is drawn.
def speaker_names(text: str) -> tuple[str, ...]:
    """Return the names of the people in a dialogue, or none for any other text."""
    if ":" not in text and "：" not in text:
        return ()
    from ...sources import read_source

    try:
        return read_source(text).speakers(Settings())
    except InputError:  # Speaking it will say why.
        return ()


def read_cast(roles: Roles, text: str) -> tuple[Role, ...]:
    """Return a Role for each person in the text whom the user has cast."""
    return tuple(
        Role(
            name,
            voice=own.voice or None,
            style=None if own.style == _USUAL else own.style,
            rate=own.rate,
            pitch=own.pitch,
            character=own.character.name if own.character and own.character.users_scene else None,
        )
        for name in speaker_names(text)
        if (own := roles.get(name.casefold()))
    )


def show_cast(roles: Roles, cast: tuple[Role, ...]) -> None:
    """Set the panel's roles to those of a line's settings."""
    for role in cast:
        own = ensure_role(roles, role.name)
        own.voice, own.rate, own.pitch = role.voice or "", role.rate, role.pitch
        own.style = role.style.lower() if isinstance(role.style, str) else _USUAL
        own.character = own.id_data.objects.get(role.character or "")


def ensure_role(roles: Roles, name: str) -> FaceTalkRole:
    """Return this person's role, which is added if it is missing."""
    if name.casefold() not in roles:
        roles.add().name = name.casefold()
    return roles[name.casefold()]
