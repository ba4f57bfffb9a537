"""A character's mapping: the one that the user has stored on it, or else what is recognized."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path

import bpy

from ...errors import FaceTalkWarning, InputError
from ...formats.documents.mapping_json import from_json, read_mapping, to_json, write_mapping
from ...rigs.auto_map import recognize
from ...rigs.controls import Control, quoted
from ...rigs.description import RigDescription
from ...rigs.mapping import BY_PATH, Link, Mapping
from ...rigs.retarget import own_head
from .. import compat
from ..data import characters, line_store, stored_text
from ..data.datablocks import Datablocks
from ..skin import objects
from . import find_drawings
from .describe import describe_rig

_COPIES, _AIMS = ("COPY_ROTATION", "COPY_TRANSFORMS"), ("DAMPED_TRACK", "TRACK_TO", "IK")


@dataclass(frozen=True, eq=False)
class MappedRig:
    """`listed` may have links to what the character lacks. `mapping` has only those that work."""

    blocks: Datablocks
    description: RigDescription
    listed: Mapping

    @cached_property
    def mapping(self) -> Mapping:
        return replace(self.listed, links=tuple(filter(self.has, self.listed.links)))

    def has(self, link: Link) -> bool:
        if link.kind in BY_PATH:
            return self.blocks.has(Control(link.target, link.index, owner=link.owner))
        if link.kind == "shape":
            shapes = self.description.shapes.items()
            return any(link.target in keys and link.owner in ("", mesh) for mesh, keys in shapes)
        if link.kind == "pose":
            return link.target in self.description.poses
        return self.description.joint(link.kind, link.target) is not None

    def check(self) -> list[str]:
        """Raises if there is nothing at all to drive."""
        name, mapping = self.blocks.character.name, self.mapping
        if not mapping.sources:
            raise InputError(nothing_to_drive(self))
        lost = dict.fromkeys(link.target for link in self.listed.links if not self.has(link))
        notes = [f"The mapping names what '{name}' lacks: {', '.join(list(lost)[:6])}. Correct it."]
        mute = f"'{name}' has no mouth that FaceTalk knows. Link one in the Mapping panel."
        bound = [
            k.target
            for k in mapping.links
            if k.source in ("head", "jaw") and _overriding_constraint(self.blocks, k)
        ]
        held = f"A constraint holds {', '.join(bound)}. Link what moves it, in the Mapping panel."
        return (
            [held] * bool(bound)
            + _frozen_warnings(self.blocks)
            + notes * bool(lost)
            + [mute] * ("mouth" in mapping.missing)
        )


def _frozen_warnings(blocks: Datablocks) -> list[str]:
    rig = blocks.character
    pinned = [t.name for t in blocks.parts if t.show_only_shape_key and f"keys:{t.name}" in blocks]
    notes = [f"'{name}' will not move while its Shape Key Lock is on. Unpin it." for name in pinned]
    is_resting = rig.type == "ARMATURE" and rig.data.pose_position == "REST"
    return notes + [f"'{rig.name}' is in Rest Position. Switch to Pose Position."] * is_resting


def nothing_to_drive(mapped: MappedRig) -> str:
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
    blocks, mapping = Datablocks(character), stored_mapping(character)
    if mapping is None and characters.is_own_head(character):
        own = own_head.WITH_CHEST if objects.part(character, "shirt") else own_head.MAPPING
        return MappedRig(blocks, describe_rig(blocks, with_shapes=False), own)
    description = describe_rig(blocks)
    if mapping is None:
        mapping = recognize(description, find_drawings.recognize_links(blocks), known)
        links = dict.fromkeys(_follow_constraint(blocks, link) for link in mapping.links)
        return MappedRig(blocks, description, replace(mapping, links=tuple(links)))
    paths: dict[str, set[str]] = {}
    links = dict.fromkeys(replace(k, target=compat.current_path(k.target)) for k in mapping.links)
    for link in (link for link in links if link.kind in BY_PATH):
        paths.setdefault(link.owner, set()).add(link.target)
    names = blocks.match_renamed(paths)
    renamed = (replace(link, owner=names.get(link.owner, link.owner)) for link in links)
    return MappedRig(blocks, description, replace(mapping, links=tuple(renamed)))


def stored_mapping(character: bpy.types.Object) -> Mapping | None:
    text = stored_text.get(character, stored_text.MAPPING)
    return from_json(text, f"The mapping of '{character.name}'") if text else None


def follow_renames(character: bpy.types.Object, renamed: dict[str, str]) -> None:
    """What a line moved goes on moving under a new name, even one that no table knows."""
    text = renamed and (
        stored_text.get(character, stored_text.MAPPING) or line_store.last_mapping(character)
    )
    if not text:
        return
    was, mapped = from_json(text, "The mapping"), mapped_rig(character)
    targets = renamed | {quoted(old): quoted(new) for old, new in renamed.items()}
    moved = [replace(k, target=targets[k.target]) for k in was.links if k.target in targets]
    links = mapped.listed.links
    if not set(moved) <= set(links):
        kept = [link for link in links if link.target not in targets or mapped.has(link)]
        set_mapping(character, replace(mapped.listed, links=tuple(dict.fromkeys(kept + moved))))


def mapping_of(character: bpy.types.Object) -> Mapping:
    """What drives what on this character."""
    return mapped_rig(characters.require_character(character, to_read=True)).listed


def set_mapping(character: bpy.types.Object, mapping: Mapping | str | PathLike[str] | None) -> None:
    """Store a mapping, or a file's, on the character. With None, it is recognized afresh."""
    rig = characters.require_character(character)
    if mapping is None:
        stored_text.put(rig, stored_text.MAPPING, "")
        return
    if not isinstance(mapping, Mapping):
        path = Path(bpy.path.abspath(os.fspath(mapping)))
        mapping = read_mapping(path)
        blocks = Datablocks(rig)
        trial = MappedRig(blocks, describe_rig(blocks), mapping)
        lacks = [link for link in mapping.links if not link.owner and not trial.has(link)]
        if len(lacks) == len(mapping.links):
            raise InputError(f"'{path}' names nothing that '{rig.name}' has. Choose another.")
        if lacks:
            message = (
                f"'{rig.name}' lacks {len(lacks)} of the mapping's targets, as '{lacks[0].target}'."
            )
            warnings.warn(f"{message} Correct those links.", FaceTalkWarning, stacklevel=1)
    stored_text.put(rig, stored_text.MAPPING, to_json(mapping))


def save_mapping(character: bpy.types.Object, path: str | PathLike[str]) -> None:
    """As a file, for other characters that are rigged alike."""
    write_mapping(mapping_of(character), Path(bpy.path.abspath(os.fspath(path))))


def _overriding_constraint(blocks: Datablocks, link: Link) -> bpy.types.Constraint | None:
    """A constraint that decides where the link's bone points, whatever its keys."""
    for bond in blocks.character.pose.bones[link.target].constraints if link.kind == "bone" else ():
        copies = bond.type in _COPIES and bond.mix_mode == "REPLACE"
        if (copies or bond.type in _AIMS) and bond.enabled and bond.influence == 1 and bond.target:
            return bond
    return None


def _follow_constraint(blocks: Datablocks, link: Link) -> Link:
    """A bone that copies another, or an eye that looks at one, is moved by moving that."""
    bond = _overriding_constraint(blocks, link)
    if bond is None or bond.target not in blocks.parts:
        return link
    is_own = bond.target == blocks.character
    kind, name = ("bone", bond.subtarget) if is_own else ("object", bond.target.name)
    if bond.type in _AIMS:
        is_eye = link.source.startswith("eye_")
        return (
            replace(link, source="eye_target", kind=kind, target=name) if is_eye and name else link
        )
    return replace(link, kind=kind, target=name) if name else link
