"""Get and set a character's mapping: the one stored on it, or else the one recognized."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from typing import cast

import bpy

from ...errors import InputError, warn
from ...formats.documents.mapping_json import from_json, read_mapping, to_json, write_mapping
from ...rigs.auto_map import recognize
from ...rigs.controls import Control, quoted
from ...rigs.description import Joint, RigDescription
from ...rigs.mapping import BY_PATH, Link, Mapping
from ...rigs.retarget import own_head
from .. import compat
from ..data import characters, line_store, stored_text
from ..data.datablocks import Datablocks
from ..data.paths import resolve_path
from ..skin import objects
from . import find_drawings
from .describe import describe_rig

_COPIES, _AIMS = ("COPY_ROTATION", "COPY_TRANSFORMS"), ("DAMPED_TRACK", "TRACK_TO", "IK")
_Targeted = bpy.types.CopyRotationConstraint | bpy.types.DampedTrackConstraint  # Or their like.


@dataclass(frozen=True, eq=False)
class MappedRig:
    """A character with its description and its mapping."""

    blocks: Datablocks
    description: RigDescription
    listed: Mapping  # It may have links to what the character lacks.

    @cached_property
    def mapping(self) -> Mapping:
        """The mapping with only the links that work."""
        return replace(self.listed, links=tuple(filter(self.has, self.listed.links)))

    def joints(self) -> list[tuple[Link, Joint]]:
        """Return each working link to a bone or an object, with its joint."""
        links = self.mapping.links
        return [(k, joint) for k in links if (joint := self.description.joint(k.kind, k.target))]

    def has(self, link: Link) -> bool:
        """Return whether the character has the link's target."""
        if link.kind in BY_PATH:
            return self.blocks.has(Control(link.target, link.index, owner=link.owner))
        if link.kind == "shape":
            shapes = self.description.shapes.items()
            return any(link.target in keys and link.owner in ("", mesh) for mesh, keys in shapes)
        if link.kind == "pose":
            return link.target in self.description.poses
        return self.description.joint(link.kind, link.target) is not None

    def check(self) -> list[str]:
        """Return warnings of what will not move, or refuse a character with nothing to drive."""
        blocks, rig, notes = self.blocks, self.blocks.character, []
        if not self.mapping.sources:
            raise InputError(nothing_to_drive(self))
        main = (link for link in self.mapping.links if link.source in ("head", "jaw"))
        if held := ", ".join(k.target for k in main if _overriding_constraint(blocks, k)):
            notes.append(f"A constraint holds {held}. Link what moves it, in the Mapping panel.")
        for name in (t.name for t in blocks.parts if t.show_only_shape_key):
            if f"keys:{name}" in blocks:
                notes.append(f"'{name}' will not move while its Shape Key Lock is on. Unpin it.")
        if rig.type == "ARMATURE" and rig.data.pose_position == "REST":
            notes.append(f"'{rig.name}' is in Rest Position. Switch to Pose Position.")
        if lost := list(dict.fromkeys(k.target for k in self.listed.links if not self.has(k))):
            names = ", ".join(lost[:6])
            notes.append(f"The mapping names what '{rig.name}' lacks: {names}. Correct it.")
        if "mouth" in self.mapping.missing:
            remedy = "Link one in the Mapping panel."
            notes.append(f"'{rig.name}' has no mouth that FaceTalk knows. {remedy}")
        return notes


def nothing_to_drive(mapped: MappedRig) -> str:
    """Return the message for a character on which no link works."""
    description, name = mapped.description, mapped.blocks.character.name
    keys = len({key for names in description.shapes.values() for key in names})
    return (
        f"'{name}' has nothing that FaceTalk can drive, in {keys} shape keys and "
        f"{len(description.bones)} bones. It looked for face shapes and visemes (ARKit, Oculus, "
        "VRM, MMD, Daz and others), a 'mouth open' key, jaw and head bones, mouth poses and drawn "
        "mouths. Name a key 'mouth open' or a bone 'jaw', link them, or rig it: see "
        "Character Setup in the panel, or facetalk rig."
    )


def mapped_rig(character: bpy.types.Object, known: Sequence[Link] = ()) -> MappedRig:
    """Describe and map a character. If its mapping must be recognized, `known` links count."""
    blocks, mapping = Datablocks(character), stored_mapping(character)
    if mapping is None and characters.is_own_head(character):
        own = own_head.WITH_CHEST if objects.part(character, "shirt") else own_head.MAPPING
        return MappedRig(blocks, describe_rig(blocks, with_shapes=False), own)
    description = describe_rig(blocks)
    if mapping is None:
        mapping = recognize(description, find_drawings.recognize_links(blocks), known)
        links = dict.fromkeys(_follow_constraint(blocks, link) for link in mapping.links)
        return MappedRig(blocks, description, replace(mapping, links=tuple(links)))
    links = dict.fromkeys(replace(k, target=compat.current_path(k.target)) for k in mapping.links)
    names = blocks.match_renamed((k.owner, k.target) for k in links if k.kind in BY_PATH)
    renamed = (replace(link, owner=names.get(link.owner, link.owner)) for link in links)
    return MappedRig(blocks, description, replace(mapping, links=tuple(renamed)))


def stored_mapping(character: bpy.types.Object) -> Mapping | None:
    text = stored_text.get(character, stored_text.MAPPING)
    return from_json(text, f"The mapping of '{character.name}'") if text else None


def follow_renames(character: bpy.types.Object, renamed: dict[str, str]) -> None:
    """Point the links that lines used at their targets' new names, even ones no table knows."""
    text = stored_text.get(character, stored_text.MAPPING) or line_store.last_mapping(character)
    if not renamed or not text:
        return
    old_links, mapped = from_json(text, "The mapping").links, mapped_rig(character)
    targets = renamed | {quoted(old): quoted(new) for old, new in renamed.items()}
    moved = [replace(k, target=targets[k.target]) for k in old_links if k.target in targets]
    links = mapped.listed.links
    if not set(moved) <= set(links):
        kept = [link for link in links if link.target not in targets or mapped.has(link)]
        set_mapping(character, replace(mapped.listed, links=tuple(dict.fromkeys(kept + moved))))


def mapping_of(character: bpy.types.Object) -> Mapping:
    """Return the character's mapping, which says what drives what."""
    return mapped_rig(characters.require_character(character, to_read=True)).listed


def set_mapping(character: bpy.types.Object, mapping: Mapping | str | PathLike[str] | None) -> None:
    """Store a mapping, or a file's, on the character. With None, it is recognized afresh."""
    rig = characters.require_character(character)
    if mapping is None:
        stored_text.put(rig, stored_text.MAPPING, "")
        return
    if not isinstance(mapping, Mapping):
        path, blocks = resolve_path(mapping), Datablocks(rig)
        mapping = read_mapping(path)
        trial = MappedRig(blocks, describe_rig(blocks), mapping)
        lacks = [link for link in mapping.links if not link.owner and not trial.has(link)]
        if len(lacks) == len(mapping.links):
            raise InputError(f"'{path}' names nothing that '{rig.name}' has. Choose another.")
        if lacks:
            some = f"{len(lacks)} of the mapping's targets, as '{lacks[0].target}'"
            warn([f"'{rig.name}' lacks {some}. Correct those links."])
    stored_text.put(rig, stored_text.MAPPING, to_json(mapping))


def save_mapping(character: bpy.types.Object, path: str | PathLike[str]) -> None:
    """Write the character's mapping to a file, for other characters that are rigged alike."""
    write_mapping(mapping_of(character), resolve_path(path))


def _overriding_constraint(blocks: Datablocks, link: Link) -> _Targeted | None:
    """Return a constraint that decides where the link's bone points, whatever its keys."""
    for each in blocks.character.pose.bones[link.target].constraints if link.kind == "bone" else ():
        constraint = cast(_Targeted, each)
        copies = each.type in _COPIES and constraint.mix_mode == "REPLACE"
        is_full = each.enabled and each.influence == 1
        if (copies or each.type in _AIMS) and is_full and constraint.target:
            return constraint
    return None


def _follow_constraint(blocks: Datablocks, link: Link) -> Link:
    """Return the link, redirected to whatever its bone copies or its eye looks at."""
    constraint = _overriding_constraint(blocks, link)
    if constraint is None or constraint.target not in blocks.parts:
        return link
    is_own = constraint.target == blocks.character
    kind, name = ("bone", constraint.subtarget) if is_own else ("object", constraint.target.name)
    aims = constraint.type in _AIMS
    if not name or (aims and not link.source.startswith("eye_")):
        return link
    return replace(link, source="eye_target" if aims else link.source, kind=kind, target=name)
