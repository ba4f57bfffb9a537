"""Find the head, neck, jaw, eyes and face bones in an armature."""

import re
from collections.abc import Sequence

from .convention import Convention, parse_row
from .conventions import CONVENTIONS
from .description import Joint, RigDescription
from .mapping import Link
from .match_names import matches

_MECHANISM = re.compile(r"(?i)(DEF|MCH|ORG|VIS)[-_.]")
_ARM = re.compile("(?i)clavicle|shoulder|collar|arm(?!ature)|肩")
_BASIC = ("head", "neck", "jaw", "eye_left", "eye_right")


def recognize(rig: RigDescription, known: Sequence[Link] = ()) -> tuple[Convention, list[Link]]:
    """Return the convention that best fits the bones, and links. Others add missing main bones."""
    found = [(convention, _bone_links(rig, convention)) for convention in CONVENTIONS]
    found.sort(key=lambda pair: -len({link.target for link in pair[1]}))
    convention, links = found[0]
    links = [*known, *(k for k in links if k.source not in {link.source for link in known})]
    for link in (link for _, more in found[1:] for link in more if link.source in _BASIC):
        sources = {k.source for k in links}
        is_aimed = "eye_target" in sources and link.source.startswith("eye_")
        if link.source not in sources and not is_aimed:
            links.append(link)
    bones = {link.source: rig.bones[link.target] for link in links}
    if "neck" in bones and not _carries_only_head(rig, bones["neck"], bones.get("head")):
        links = [link for link in links if link.source != "neck"]
    if "eye_target" in bones and {"eye_left", "eye_right"} & set(bones):
        links = [link for link in links if link.source != "eye_target"]
    return convention, links


def _bone_links(rig: RigDescription, convention: Convention) -> list[Link]:
    live = [name for name, joint in rig.bones.items() if joint.is_live]
    found = matches(live, convention.bones, bones=True)
    # An export may have nothing but its DEF- bones; a whole rig has controls that move them.
    found = [m for m in found if not _MECHANISM.match(m.name) or rig.bones[m.name].follows]
    found.sort(key=lambda match: bool(_MECHANISM.match(match.name)))
    names = {match.entry: match.name for match in reversed(found)}
    links: dict[str, list[Link]] = {}
    for entry, row in convention.bones.items():
        if entry in names:  # Of two entries with one row, the first serves.
            own = [Link(role, "bone", names[entry], gain) for role, gain in parse_row(row)]
            links.setdefault(row, own)
    return [link for some in links.values() for link in some]


def _carries_only_head(rig: RigDescription, neck: Joint, head: Joint | None) -> bool:
    """Return whether turning the neck turns the head, and not the arms. Some rigs differ."""
    chain = [head, *rig.ancestors(head)] if head else []
    if neck not in chain or not all(joint.follows for joint in chain[: chain.index(neck)]):
        return False
    arms = (joint for name, joint in rig.bones.items() if _ARM.search(name))
    return not any(neck in rig.ancestors(arm) and head not in rig.ancestors(arm) for arm in arms)
