"""The muscle chosen in the Anatomy panel. Its values live on the head; these only show them."""

import contextlib
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, FloatProperty, FloatVectorProperty, StringProperty

from ...blender import compat
from ...blender.data import characters
from ...errors import InputError
from ..speak.props import current_character

if TYPE_CHECKING:
    from ...face.head.anatomy import Muscle


def own_head(context: bpy.types.Context) -> bpy.types.Object | None:
    """Return the current character if it is a head that FaceTalk built."""
    rig = current_character(context)
    return rig if rig and characters.is_own_head(rig) else None


def _muscles(context: bpy.types.Context) -> "tuple[Muscle, ...]":
    from ...blender.skin import muscle_mesh

    try:
        return muscle_mesh.read(rig) if (rig := own_head(context)) else ()
    except InputError:  # The panel says why.
        return ()


def chosen_muscle(context: bpy.types.Context) -> "Muscle | None":
    name = muscle_props(context.scene).muscle
    return next((muscle for muscle in _muscles(context) if muscle.name == name), None)


def highlight_muscle(_: object, context: bpy.types.Context) -> None:
    """Colour the chosen muscle in the viewport."""
    from ...blender.skin import objects

    rig, names = own_head(context), [muscle.name for muscle in _muscles(context)]
    modifier = objects.modifier_of(rig and objects.under_skin(rig, objects.MUSCLES))
    if modifier and not modifier.id_data.library:
        name = muscle_props(context.scene).muscle
        compat.set_input(modifier, "Chosen", names.index(name) if name in names else -1)


def _muscle_accessors(name: str, default: Any) -> dict[str, Any]:
    """Return the arguments that make a property read and write this field of the chosen muscle."""

    def get(_: object) -> Any:
        return getattr(chosen_muscle(bpy.context), name, default)

    def put(props: "FaceTalkMuscle", value: Any) -> None:
        from ...blender.skin.modes import set_muscle

        rig, muscle = own_head(bpy.context), chosen_muscle(bpy.context)
        # A slider cannot report. It springs back from a value that is refused.
        with contextlib.suppress(InputError):
            if rig and muscle:
                set_muscle(rig, muscle.name, **{name: value}, mirror=props.mirror)

    return {"get": get, "set": put, "options": set()}


def _end_property(name: str, description: str) -> Any:
    """Return a property for the position of one end of the chosen muscle."""
    return FloatVectorProperty(
        name=name.title(),
        description=description,
        subtype="TRANSLATION",
        step=0.1,  # type: ignore[arg-type]
        precision=4,
        **_muscle_accessors(name, (0, 0, 0)),
    )


class FaceTalkMuscle(bpy.types.PropertyGroup):
    muscle: StringProperty(
        name="Muscle",
        description="The muscle to adjust. It shows in orange",
        search=lambda _self, context, _typed: [muscle.name for muscle in _muscles(context)],
        update=highlight_muscle,
    )
    mirror: BoolProperty(
        name="Both Sides", description="Change its twin as well", default=True, options=set()
    )
    strength: FloatProperty(
        name="Strength",
        description="How hard it pulls",
        min=0,
        max=2,
        subtype="FACTOR",
        **_muscle_accessors("strength", 1),
    )
    origin: _end_property("origin", "Where it is fixed to bone. For a ring, the middle of its arc")
    insertion: _end_property("insertion", "Where it holds the skin. For a ring, the end of its arc")


def muscle_props(scene: bpy.types.Scene | None) -> FaceTalkMuscle:
    """Return `scene.facetalk_muscle` under its own type."""
    return scene.facetalk_muscle
