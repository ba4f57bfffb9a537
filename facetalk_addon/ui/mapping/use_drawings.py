"""The Use Drawings dialog, which maps a set of drawn mouths."""

import bpy
from bpy.props import EnumProperty, IntProperty, StringProperty

from ..common.operators import OperatorResult
from . import props
from .ops import RigOperator


def _flipbook_kinds(context: bpy.types.Context) -> dict[str, str]:
    """Return the kind of each set of drawings on the character, under the set's name."""
    from ...blender.character import find_drawings
    from ...blender.data.datablocks import Datablocks

    rig = props.mapped_object(context)
    return (
        {book.name: book.kind for book in find_drawings.flipbooks(Datablocks(rig))} if rig else {}
    )


class FACETALK_OT_use_drawings(RigOperator):
    """Speak with drawn mouths: a layer's frames, an image sequence, a sprite sheet or a number"""

    bl_idname = "facetalk.use_drawings"
    bl_label = "Use Drawings"

    name: StringProperty(
        name="Drawings",
        description="The Grease Pencil layer, image or integer property that has the mouths",
        search=lambda _self, context, _typed: list(_flipbook_kinds(context)),
    )
    chart: EnumProperty(
        name="Chart",
        description="Which mouths there are, and in which order",
        items=(
            ("rhubarb", "Rhubarb", "A B C D E F, and then G H X if you have them"),
            ("blair", "Preston Blair", "AI E O U etc L WQ MBP FV rest"),
        ),
    )
    columns: IntProperty(
        name="Columns", description="Of the sprite sheet", default=3, min=1, max=64
    )
    rows: IntProperty(name="Rows", description="Of the sprite sheet", default=3, min=1, max=64)

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> OperatorResult:
        self.name = next(iter(_flipbook_kinds(context)), "")
        if not self.name:  # `act` will say that there are none.
            return self.execute(context)
        return context.window_manager.invoke_props_dialog(self)

    def draw(self, context: bpy.types.Context) -> None:
        from ...rigs.conventions.standards.mouth_charts import CHARTS

        self.layout.prop(self, "name")
        self.layout.prop(self, "chart")
        self.layout.label(text="In order: " + " ".join(CHARTS[self.chart].visemes))
        if _flipbook_kinds(context).get(self.name) == "sheet":
            row = self.layout.row(align=True)
            row.prop(self, "columns")
            row.prop(self, "rows")

    def act(self, _: bpy.types.Context, rig: bpy.types.Object) -> None:
        from ...blender.character.use_drawings import use_drawings

        use_drawings(rig, self.name, self.chart, columns=self.columns, rows=self.rows)
