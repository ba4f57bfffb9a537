"""Correct a character's mapping, and save and load it as a file."""

from dataclasses import replace
from typing import Any

import bpy
from bpy.props import EnumProperty, IntProperty, StringProperty

from ...errors import InputError
from ..common.operators import (
    ExportHelper,
    ImportHelper,
    ObjectOperator,
    OperatorResult,
    Outcome,
    end_preview,
    file_filter,
)
from . import props


class RigOperator(ObjectOperator):
    """An operator on the object whose mapping the panel shows."""

    requirement = "Select a character"
    find_object = staticmethod(props.mapped_object)

    def run(self, context: bpy.types.Context) -> Outcome:
        end_preview()
        return super().run(context)


class FACETALK_OT_preview_link(RigOperator):
    """Show this link at full strength for a moment"""

    bl_idname = "facetalk.preview_link"
    bl_label = "Preview"
    bl_options = {"INTERNAL"}

    number: IntProperty(name="Link", description="Its place in the mapping", options={"HIDDEN"})

    def act(self, context: bpy.types.Context, _: bpy.types.Object) -> None:
        props.mapping_props(context).active = self.number
        props.preview_link(context, self.number)


def _search_sources(operator: "FACETALK_OT_set_link", _context: object, _typed: str) -> list[str]:
    from ...rigs.mapping import KINDS

    return list(KINDS[operator.kind])


def _search_targets(operator: Any, context: bpy.types.Context, _typed: str) -> list[str]:
    from ...blender.character.link_targets import targets

    return list(targets(rig, operator.kind)) if (rig := props.mapped_object(context)) else []


class FACETALK_OT_set_link(RigOperator):
    """Choose what drives a shape key, a bone or another control of this character"""

    bl_idname = "facetalk.set_link"
    bl_label = "Link"

    number: IntProperty(
        name="Link",
        description="The link to change, or -1 for a new one",
        default=-1,
        options={"HIDDEN", "SKIP_SAVE"},
    )
    kind: EnumProperty(
        name="Kind",
        description="What is driven",
        items=(
            ("shape", "Shape Key", "On every mesh that has it"),
            ("bone", "Bone", "It turns or slides, in whatever axes it has"),
            ("property", "Property", "A custom property that runs from 0 to 1"),
            ("pose", "Pose", "A pose asset, a short action or a pose marker"),
            ("object", "Object", "An eye, a jaw or a head that is an object of its own"),
            ("drawing", "Drawing", "A layer or an object that shows for one mouth"),
            ("value", "Number", "An integer property that takes one value for each mouth"),
        ),
    )
    source: StringProperty(name="Motion", description="What FaceTalk does", search=_search_sources)
    target: StringProperty(name="Drives", description="What moves for it", search=_search_targets)

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> OperatorResult:
        link = props.link_at(self.number)
        self.source, self.target = (link.source, link.label) if link else ("", "")
        self.kind = link.kind if link else self.kind
        return context.window_manager.invoke_props_dialog(self)

    def act(self, context: bpy.types.Context, rig: bpy.types.Object) -> None:
        from ...blender.character import mapping_store
        from ...blender.character.link_targets import targets
        from ...rigs.mapping import Link

        mapping = mapping_store.mapping_of(rig)
        links = list(mapping.links)
        at = self.number if 0 <= self.number < len(links) else len(links)
        old = links[at] if at < len(links) and links[at].kind == self.kind else None
        if old and old.label == self.target:
            found = [(old.owner, old.target)]
        elif not (found := targets(rig, self.kind).get(self.target, [])):
            raise InputError(
                f"'{rig.name}' has no {self.kind} '{self.target}'. Pick from the list."
            )
        gain, index = (old.gain, old.index) if old else (1.0, 0)
        links[at : at + 1] = (Link(self.source, self.kind, t, gain, o, index) for o, t in found)
        mapping_store.set_mapping(rig, replace(mapping, links=tuple(links)))
        props.mapping_props(context).active = at


class FACETALK_OT_remove_link(RigOperator):
    """Remove the chosen link. Lines change when they are redone"""

    bl_idname = "facetalk.remove_link"
    bl_label = "Remove Link"

    def act(self, context: bpy.types.Context, rig: bpy.types.Object) -> None:
        from ...blender.character import mapping_store

        mapping, at = mapping_store.mapping_of(rig), props.mapping_props(context).active
        links = mapping.links[:at] + mapping.links[at + 1 :]
        mapping_store.set_mapping(rig, replace(mapping, links=links))


class FACETALK_OT_recognize(RigOperator):
    """Drop your corrections to the mapping, and recognize the rig afresh"""

    bl_idname = "facetalk.recognize"
    bl_label = "Recognize Again"

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> OperatorResult:
        return context.window_manager.invoke_confirm(self, event)

    def act(self, context: bpy.types.Context, rig: bpy.types.Object) -> None:
        from ...blender.character import mapping_store

        mapping_store.set_mapping(rig, None)
        props.refresh_view(context)


class FACETALK_OT_load_mapping(RigOperator, ImportHelper):
    """Use a mapping file on this character"""

    bl_idname = "facetalk.load_mapping"
    bl_label = "Load Mapping"
    filter_glob: file_filter(".json")

    def act(self, _: bpy.types.Context, rig: bpy.types.Object) -> None:
        from ...blender.character import mapping_store

        mapping_store.set_mapping(rig, self.filepath)


class FACETALK_OT_save_mapping(RigOperator, ExportHelper):
    """Save this mapping as a file, for characters that are rigged alike"""

    bl_idname = "facetalk.save_mapping"
    bl_label = "Save Mapping"
    bl_options = {"INTERNAL"}
    filename_ext = ".json"
    filter_glob: file_filter(".json")

    def act(self, _: bpy.types.Context, rig: bpy.types.Object) -> str:
        from ...blender.character import mapping_store

        mapping_store.save_mapping(rig, self.filepath)
        return f"Saved {self.filepath}"
