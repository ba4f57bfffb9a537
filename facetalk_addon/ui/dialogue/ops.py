"""The popup that casts one person of a dialogue."""

import bpy
from bpy.props import StringProperty

from ..common.operators import OperatorResult
from ..speak.cast import ensure_role
from ..speak.props import scene_props


class FACETALK_OT_cast_role(bpy.types.Operator):
    """Choose this person's character, voice and style"""

    bl_idname = "facetalk.cast_role"
    bl_label = "Cast"
    bl_options = {"UNDO", "INTERNAL"}

    person: StringProperty(name="Person", description="The name in the script", options={"HIDDEN"})

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> OperatorResult:
        self.execute(context)
        return context.window_manager.invoke_popup(self)

    def execute(self, context: bpy.types.Context) -> OperatorResult:
        ensure_role(scene_props(context.scene).cast, self.person)
        return {"FINISHED"}

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.label(text=self.person, translate=False)
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        for name in "character", "voice", "style", "rate", "pitch":
            self.layout.prop(scene_props(context.scene).cast[self.person.casefold()], name)
