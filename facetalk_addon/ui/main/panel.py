"""The two panels at the top of the FaceTalk tab, in the 3D viewport's sidebar."""

import bpy

from ...blender.data import characters
from ...blender.data.typed import current_scene
from ...script.writing_systems import guess_language
from ..common import modal
from ..common.layout import SidebarPanel, draw_wrapped, letters_per_line
from ..dialogue.panel import draw_cast
from ..speak.props import current_character, scene_props
from ..voices.ops import draw_choice, draw_offer
from .ops import other_selected_character


class FACETALK_PT_main(SidebarPanel):
    bl_label = "FaceTalk"

    def draw(self, context: bpy.types.Context) -> None:
        layout, props = self.layout, scene_props(context.scene)
        _draw_character(layout, context)
        layout.row().prop(props, "sound", expand=True)
        is_recorded = props.sound != "VOICE"
        if props.sound == "FILE":
            layout.prop(props, "audio", text="", placeholder="A recording")
        elif props.sound == "STRIP":
            layout.prop(props, "strip", text="", icon="SOUND", placeholder="The active strip")
        if is_recorded:  # Unlabelled, a line left over from the voice would pass for a transcript.
            layout.label(text="What it says")
        _draw_text(layout, context)
        draw_cast(layout, current_scene(context))
        if not is_recorded:
            draw_choice(layout, props)
        row = layout.row(align=True)
        row.scale_y = 1.6
        if progress := modal.progress():
            # A label stands where the mouse has just clicked. Blender would leave a hovered button
            # greyed out afterward, and draw whatever follows a hovered bar as a bar.
            draw_wrapped(row, context, progress[1]).active = True
            layout.progress(factor=progress[0], text=f"{progress[0]:.0%}  Esc stops")
        elif is_recorded:
            row.operator("facetalk.speak", text="Animate", icon="PLAY_SOUND")
            _draw_recognized(layout, context)
        else:
            row.operator("facetalk.speak", text="Speak", icon="PLAY_SOUND")
            draw_offer(layout, props, props.language_tag() or guess_language(props.text))


def _draw_character(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    """Draw the character field. While it is empty, it shows who would speak."""
    if rig := current_character(context):
        who = rig.name
    else:
        who = "Select a character" if characters.in_scene(current_scene(context)) else "A new head"
    row = layout.row(align=True)
    row.prop(scene_props(context.scene), "character", text="", icon="USER", placeholder=who)
    row.operator("facetalk.add_head", text="", icon="ADD")
    if other := other_selected_character(context):
        layout.operator("facetalk.use_selected", text=f"Use {other.name}", translate=False)


def _draw_text(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    """Draw the field for a line, or the choice of a text block."""
    props, row = scene_props(context.scene), layout.row(align=True)
    if props.source == "LINE":
        prompt = "Type a line to say" if props.sound == "VOICE" else "Transcript (optional)"
        row.prop(props, "text", text="", placeholder=prompt)
    else:
        row.template_ID(props, "block", open="text.open")
    row.prop(props, "source", text="", icon_only=True)
    if props.source == "BLOCK":
        row = layout.row()
        row.operator("facetalk.edit_script", text="Edit" if props.block else "Write", icon="TEXT")
        row.prop(props, "join_lines")
    elif len(props.text) > letters_per_line(context) - 5:  # The field shows only the start.
        draw_wrapped(layout, context, props.text)


def _draw_recognized(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    """Draw the words and the mood that were recognized in the last recording."""
    props = scene_props(context.scene)
    if props.heard:
        draw_wrapped(layout, context, f"Heard: {props.heard[:600]}").active = True
        layout.operator("facetalk.correct_heard", icon="GREASEPENCIL")
    if props.sounds in ("agitated", "subdued"):
        layout.prop(props, "voice_mood", text=f"Sounds {props.sounds}: show it")


class FACETALK_PT_character(SidebarPanel):
    """Holds the subpanels for what is done once for a character, and not for each line"""

    bl_label = "Character Setup"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, _: bpy.types.Context) -> None:
        """Draw nothing. Blender requires the method."""
