"""Work out a mapping from a character's names, and use the best that it has."""

import re
from collections.abc import Collection, Iterable, Sequence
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
_SAME_MOVEMENT = {"browWorry": "browInnerUp", "wink": "eyeBlink"}


@dataclass(frozen=True)
class ConventionMatch:
    convention: Convention
    links: list[Link]
    entries: int = 0


def recognize(
    figure: RigDescription, drawings: Sequence[Link] = (), known: Sequence[Link] = ()
) -> Mapping:
    """`drawings` are a stepped mouth's links. `known` are those that the character's file lists."""
    groups = _expression_matches(figure)
    shapes = [link for group in groups for link in group.links]
    shapes += [
        k
        for k in known
        if k.kind == "shape" and _movement_of(k) not in set(map(_movement_of, shapes))
    ]
    has = {link.source for link in shapes}
    is_full = "jawOpen" in has and bool({"mouthPucker", "mouthFunnel"} & has)
    visemes = None if is_full else _best_viseme_set(figure)
    listed = [link for link in shapes if link.source.startswith("viseme_")]
    shapes = [link for link in shapes if link not in listed]
    mouth = [] if is_full else visemes.links if visemes else listed or list(drawings)
    if mouth:
        lifts_tongue = any(link.source == "viseme_ll" for link in mouth)
        shapes = [k for k in shapes if not _SPEECH.match(k.source)]
        shapes = [k for k in shapes if not (lifts_tongue and k.source == "tongueUp")]
    elif "jawOpen" in has:
        shapes = [link for link in shapes if link.source != "mouthOpen"]
    named = [*([visemes] if visemes else []), *groups]
    named = [found for found in named if set(found.links) & {*shapes, *mouth}]
    skeleton, bones = find_bones.recognize(figure, [link for link in known if link.kind == "bone"])
    conventions = [found.convention for found in named] + ([skeleton] if bones else [])
    bones = _needed_bones(bones, [*mouth, *shapes], conventions)
    if any(link.source.startswith("eye_") for link in bones):
        shapes = [link for link in shapes if not link.source.startswith("eyeLook")]
    links = [*mouth, *shapes, *bones]
    links += _object_head_links(figure, links)
    names = [c.name for c in conventions] + ["drawings"] * bool(drawings and mouth == drawings)
    return Mapping(tuple(links), " + ".join(dict.fromkeys(names + ["VRM"] * bool(known))))


def is_viseme_set(sources: Collection[str], count: int) -> bool:
    """One letter proves nothing: Rhubarb's A is shut, and VRM's is wide open."""
    return "viseme_aa" in sources and count >= FEWEST_VISEMES


def _best_viseme_set(figure: RigDescription) -> ConventionMatch | None:
    found = [
        _match_table(figure, convention, convention.visemes, "viseme_", poses=poses)
        for poses in (False, True)
        for convention in CONVENTIONS
    ]
    sets = [f for f in found if is_viseme_set({link.source for link in f.links}, f.entries)]
    return max(sets, key=lambda f: (f.entries, -len(f.convention.visemes)), default=None)


def _expression_matches(figure: RigDescription) -> list[ConventionMatch]:
    """The table that fits best goes first. The others add only what it does not do."""
    found = [_match_table(figure, convention, convention.shapes) for convention in CONVENTIONS]
    found.sort(key=lambda f: -f.entries)
    found += [
        _match_table(figure, convention, convention.shapes, poses=True)
        for convention in CONVENTIONS
    ]
    taken: list[Link] = []
    groups = []
    for group in found:
        acts, targets = set(map(_movement_of, taken)), {link.target for link in taken}
        links = [k for k in group.links if _movement_of(k) not in acts and k.target not in targets]
        sources = {link.source for link in links}
        links = [k for k in links if not {f"{k.source}Left", f"{k.source}Right"} <= sources]
        taken += links
        groups.append(replace(group, links=links))
    return groups


def _movement_of(link: Link) -> str:
    whole = re.sub("(Left|Right)$", "", link.source)
    return _SAME_MOVEMENT.get(whole, whole)


def _match_table(
    figure: RigDescription,
    convention: Convention,
    rows: Rows,
    start: str = "",
    *,
    poses: bool = False,
) -> ConventionMatch:
    """On each mesh, the likeliest name for each entry."""
    holders: dict[str, Collection[str]] = {"pose": figure.poses}
    if not poses:
        holders = {"property": figure.properties, **figure.shapes}
    found = matches(dict.fromkeys(name for names in holders.values() for name in names), rows)
    chosen = {
        (h, m.entry): m.name for h in holders for m in reversed(found) if m.name in holders[h]
    }
    links = []
    for entry, row in rows.items():
        for holder in (holder for holder in holders if (holder, entry) in chosen):
            name = chosen[holder, entry]
            if ("property", entry) in chosen and key_control(holder, name) in figure.driven:
                continue
            links += [_link(figure, start + s, holder, name, gain) for s, gain in parse_row(row)]
    return ConventionMatch(
        convention, list(dict.fromkeys(links)), len({match.entry for match in found})
    )


def _link(figure: RigDescription, source: str, holder: str, name: str, gain: float) -> Link:
    if holder == "property":
        control = figure.properties[name]
        return Link(source, "property", control.path, gain, control.owner)
    return Link(source, "pose" if holder == "pose" else "shape", name, gain)


def _needed_bones(
    bones: list[Link], others: list[Link], conventions: Iterable[Convention]
) -> list[Link]:
    """Bones do only what the shapes leave undone."""
    conventions = list(conventions)
    lacks = set(Mapping(tuple(others)).missing)
    has_lips = any(
        k.source.startswith(("viseme_", "mouthPucker", "rhubarb", "blair")) for k in others
    )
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


def _object_head_links(figure: RigDescription, links: list[Link]) -> list[Link]:
    """A head with no bones nods as an object."""
    if figure.bones or not any(link.kind == "shape" for link in links):
        return []
    if np.ptp(figure.box, axis=0).max() > LARGEST_BUST_MM * orientation_of(figure, links).mm:
        return []
    roots = (name for name, joint in figure.objects.items() if joint.parent is None)
    return [Link("head", "object", name) for name in roots]
