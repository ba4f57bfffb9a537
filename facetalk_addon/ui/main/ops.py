"""Add a head, or choose the character who speaks."""

import bpy
from bpy.props import BoolProperty

from ...blender.data import characters
from ...blender.data.typed import current_scene
from ..common.operators import ObjectOperator, OperatorResult
from ..speak.props import current_character, scene_props


def select_character(context: bpy.types.Context, rig: bpy.types.Object) -> None:
    """Make this the panel's character, and the only selected object."""
    for thing in context.selected_objects:
        thing.select_set(False)
    rig.select_set(True)  # Only a selected object shows its keys.
    context.view_layer.objects.active = scene_props(context.scene).character = rig


def other_selected_character(context: bpy.types.Context) -> bpy.types.Object | None:
    """Return the selected character, unless it is the panel's character already."""
    active = context.view_layer.objects.active
    selected = characters.character_of(active) if active and active.select_get() else None
    return selected if selected != current_character(context) else None


class FACETALK_OT_add_head(bpy.types.Operator):
    """Add a head that is ready to speak, at the 3D cursor"""

    bl_idname = "facetalk.add_head"
    bl_label = "Add Head"
    bl_options = {"REGISTER", "UNDO"}

    studio: BoolProperty(
        name="Camera and Lights",
        description="Add a portrait camera and lights, and look through that camera",
        default=True,
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Switch to Object Mode first")
        return context.mode == "OBJECT"

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> OperatorResult:
        if not self.properties.is_property_set("studio"):
            self.studio = not characters.in_scene(current_scene(context))
        return self.execute(context)

    def execute(self, context: bpy.types.Context) -> OperatorResult:
        from ...blender.head import add_head, free_spot
        from ...blender.render import studio

        place = free_spot.clear_spot(current_scene(context), studio=self.studio)
        rig = add_head.add_head(location=place, studio=self.studio, scene=context.scene)
        select_character(context, rig)
        if self.studio and context.screen:
            studio.look_through_camera(context.screen)
        return {"FINISHED"}


class FACETALK_OT_use_selected(ObjectOperator):
    """Make the selected character the one who speaks"""

    bl_idname = "facetalk.use_selected"
    bl_label = "Use Selected"
    requirement = "Select another character"
    find_object = staticmethod(other_selected_character)

    def act(self, context: bpy.types.Context, rig: bpy.types.Object) -> None:
        scene_props(context.scene).character = rig
