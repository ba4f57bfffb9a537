"""A dialogue's cast, as the main panel shows it."""

import bpy

from ...errors import FaceTalkError
from ...settings import Settings
from ..speak.cast import read_cast, speaker_names
from ..speak.props import scene_props


def draw_cast(layout: bpy.types.UILayout, scene: bpy.types.Scene) -> None:
    """Draw a button for each person in the text, with the character who would play them."""
    props = scene_props(scene)
    if not (people := speaker_names(text := props.script())):
        return
    from ...blender.lines.match_cast import match_characters

    try:
        cast = match_characters(scene, people, Settings(cast=read_cast(props.cast, text)))
    except FaceTalkError:  # Speaking it will say why.
        cast = {}
    column = layout.column(align=True)
    for name in people:
        label = f"{name}: {cast[name].name if name in cast else 'a new head'}"
        column.operator(
            "facetalk.cast_role",
            text=label,
            icon="USER" if name in cast else "ADD",
            translate=False,
        ).person = name
