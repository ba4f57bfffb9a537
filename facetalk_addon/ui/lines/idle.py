"""The Fill with Idling dialog."""

import bpy
from bpy.props import EnumProperty, IntProperty

from ...script.marks import EMOTIONS
from ...settings import Settings
from ..common.operators import ObjectOperator, OperatorResult
from ..speak.props import current_character, scene_props


class FACETALK_OT_idle(ObjectOperator):
    """Keep the character alive wherever it has no line: blinks, breath and wandering eyes"""

    bl_idname = "facetalk.idle"
    bl_label = "Fill with Idling"
    bl_options = {"UNDO"}
    requirement = "Add a head, or choose a character"
    find_object = staticmethod(current_character)

    first: IntProperty(name="From", description="The first frame to fill", default=1)
    last: IntProperty(name="To", description="The last frame to fill", default=250)
    mood: EnumProperty(
        name="Mood",
        description="It shows at half strength",
        items=[(name, name.title(), "") for name in ("neutral", *EMOTIONS) if name != "kidding"],
    )

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> OperatorResult:
        self.first, self.last = context.scene.frame_start, context.scene.frame_end
        return context.window_manager.invoke_props_dialog(self)

    def act(self, context: bpy.types.Context, rig: bpy.types.Object) -> str:
        from ...blender.lines.fill_idle import idle

        props = scene_props(context.scene)
        settings = Settings(style=props.style(), seed=props.seed)
        mood = "" if self.mood == "neutral" else f"[{self.mood} 0.5]"
        options = {"scene": context.scene, "listener": props.listener, "nla": props.nla}
        made = idle(rig, self.first, self.last, settings, mood=mood, **options)
        return f"{rig.name} idles on {sum(len(line.frames) for line in made)} frames"
