"""The Marks subpanel, with a button for each mark."""

import bpy

from ..common.layout import Subpanel
from .ops import GROUPS


class FACETALK_PT_marks(Subpanel):
    bl_label = "Marks"

    def draw(self, _: bpy.types.Context) -> None:
        for title, group in GROUPS.items():
            column = self.layout.column(align=True)
            column.label(text=title)
            grid = column.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
            for button in group:
                grid.operator("facetalk.insert_mark", text=button.label).mark = button.text
