"""Recognize a rig by its names, and map FaceTalk's sources to the best controls that it has."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from . import find_bones
from .controls import key_control
from .convention import Convention, Rows, parse_row
from .conventions import CONVENTIONS
from .description import RigDescription
from .mapping import Link, Mapping
from .match_names import matches
from .orientation import orientation_of

FEWEST_VISEMES = 3
LARGEST_BUST_MM = 560  # With no bones, anything bigger has a body, which must not nod.
_SPEECH = re.compile(
    "jawOpen|tongueOut|mouth(Open|Close|Pucker|Funnel|Roll|Stretch|Press|LowerDown|UpperUp)"
)
_LIP_SHAPES = ("viseme_", "mouthPucker", "rhubarb", "blair")
_SAME_MOVEMENT = {"browWorry": "browInnerUp", "wink": "eyeBlink"}


@dataclass(frozen=True)
class ConventionMatch:
    """The links that one convention's table gives a rig, and how many of its entries matched."""

    convention: Convention
    links: list[Link]
    entries: int = 0


def recognize(
    rig: RigDescription, drawings: Sequence[Link] = (), known: Sequence[Link] = ()
) -> Mapping:
    """Return the mapping that best fits a rig's shape keys, properties, poses and bones.

    `drawings` are the links of its drawn mouths. `known` are links that its file lists.
    """
    groups = _expression_matches(rig)
    shapes = [link for group in groups for link in group.links]
    made = set(map(_movement_of, shapes))
    shapes += [link for link in known if link.kind == "shape" and _movement_of(link) not in made]
    has = {link.source for link in shapes}
    has_mouth_shapes = "jawOpen" in has and bool({"mouthPucker", "mouthFunnel"} & has)
    visemes = None if has_mouth_shapes else _best_viseme_set(rig)
    listed = [link for link in shapes if link.source.startswith("viseme_")]
    shapes = [link for link in shapes if link not in listed]
    mouth = [] if has_mouth_shapes else visemes.links if visemes else listed or list(drawings)
    if mouth:
        lifts_tongue = any(link.source == "viseme_ll" for link in mouth)
        shapes = [k for k in shapes if not _SPEECH.match(k.source)]
        shapes = [k for k in shapes if not (lifts_tongue and k.source == "tongueUp")]
    elif "jawOpen" in has:
        shapes = [link for link in shapes if link.source != "mouthOpen"]
    named = [*([visemes] if visemes else []), *groups]
    named = [found for found in named if set(found.links) & {*shapes, *mouth}]
    skeleton, bones = find_bones.recognize(rig, [link for link in known if link.kind == "bone"])
    conventions = [found.convention for found in named] + ([skeleton] if bones else [])
    bones = _needed_bones(bones, [*mouth, *shapes], conventions)
    if any(link.source.startswith("eye_") for link in bones):
        shapes = [link for link in shapes if not link.source.startswith("eyeLook")]
    links = [*mouth, *shapes, *bones]
    links += _object_head_links(rig, links)
    names = [convention.name for convention in conventions]
    if drawings and mouth == drawings:
        names.append("drawings")
    if known:
        names.append("VRM")
    return Mapping(tuple(links), " + ".join(dict.fromkeys(names)))


def is_viseme_set(sources: Collection[str], count: int) -> bool:
    """Return whether the matched names are enough to count as a set of visemes."""
    # One letter proves nothing: Rhubarb's A is shut, and VRM's is wide open.
    return "viseme_aa" in sources and count >= FEWEST_VISEMES


def _best_viseme_set(rig: RigDescription) -> ConventionMatch | None:
    """Return the table of visemes that matches the most of the rig's names, if any does."""
    found = [
        _match_table(rig, convention, convention.visemes, "viseme_", poses=poses)
        for poses in (False, True)
        for convention in CONVENTIONS
    ]
    sets = [f for f in found if is_viseme_set({link.source for link in f.links}, f.entries)]
    return max(sets, key=lambda f: (f.entries, -len(f.convention.visemes)), default=None)


def _expression_matches(rig: RigDescription) -> list[ConventionMatch]:
    """Match every table of shapes, the best first. Each keeps only what earlier ones lack."""
    found = [_match_table(rig, convention, convention.shapes) for convention in CONVENTIONS]
    found.sort(key=lambda f: -f.entries)
    found += [_match_table(rig, each, each.shapes, poses=True) for each in CONVENTIONS]
    taken: list[Link] = []
    groups = []
    for group in found:
        movements, targets = set(map(_movement_of, taken)), {link.target for link in taken}
        links = [k for k in group.links if _movement_of(k) not in movements]
        links = [k for k in links if k.target not in targets]
        sources = {link.source for link in links}
        links = [k for k in links if not {f"{k.source}Left", f"{k.source}Right"} <= sources]
        taken += links
        groups.append(replace(group, links=links))
    return groups


def _movement_of(link: Link) -> str:
    """Return the facial movement that a link makes, whichever its side."""
    whole = re.sub("(Left|Right)$", "", link.source)
    return _SAME_MOVEMENT.get(whole, whole)


def _match_table(
    rig: RigDescription, convention: Convention, rows: Rows, start: str = "", *, poses: bool = False
) -> ConventionMatch:
    """Link each entry of a table to its likeliest name on each mesh, or among the poses."""
    holders: dict[str, Collection[str]] = {"pose": rig.poses}
    if not poses:
        holders = {"property": rig.properties, **rig.shapes}
    found = matches(dict.fromkeys(name for names in holders.values() for name in names), rows)
    chosen = {
        (h, m.entry): m.name for h in holders for m in reversed(found) if m.name in holders[h]
    }
    links = []
    for entry, row in rows.items():
        for holder in (holder for holder in holders if (holder, entry) in chosen):
            name = chosen[holder, entry]
            if ("property", entry) in chosen and key_control(holder, name) in rig.driven:
                continue
            links += [_link(rig, start + s, holder, name, gain) for s, gain in parse_row(row)]
    entries = {match.entry for match in found}
    return ConventionMatch(convention, list(dict.fromkeys(links)), len(entries))


def _link(rig: RigDescription, source: str, holder: str, name: str, gain: float) -> Link:
    if holder == "property":
        control = rig.properties[name]
        return Link(source, "property", control.path, gain, control.owner)
    return Link(source, "pose" if holder == "pose" else "shape", name, gain)


def _needed_bones(
    bones: list[Link], others: list[Link], conventions: list[Convention]
) -> list[Link]:
    """Return the bone links for the movements that the `others`, the shapes, cannot make."""
    lacks = set(Mapping(tuple(others)).missing)
    has_lips = any(link.source.startswith(_LIP_SHAPES) for link in others)
    needed = {
        "jaw": "mouth" in lacks or any(c.shapes_need_jaw for c in conventions),
        "lip_corner": "smile" in lacks,
        "lip": not has_lips,
        "tongue": "mouth" in lacks,
        "cheek": "smile" in lacks,
        "lid": "blinks" in lacks,
        "brow": "brows" in lacks,
    }
    eye_gain = min((c.eye_gain for c in conventions), default=1)
    kept = (k for k in bones if next((x for word, x in needed.items() if word in k.source), True))
    return [replace(k, gain=eye_gain) if k.source.startswith("eye_") else k for k in kept]


def _object_head_links(rig: RigDescription, links: list[Link]) -> list[Link]:
    """Return links that nod the whole object, for a head that has no bones."""
    if rig.bones or not any(link.kind == "shape" for link in links):
        return []
    if np.ptp(rig.box, axis=0).max() > LARGEST_BUST_MM * orientation_of(rig, links).mm:
        return []
    roots = (name for name, joint in rig.objects.items() if joint.parent is None)
    return [Link("head", "object", name) for name in roots]
