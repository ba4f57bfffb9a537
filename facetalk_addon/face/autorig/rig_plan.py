"""What a head needs: which openings to part and line, what to add, and how it will then move."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ..head.anatomy import reference_anatomy
from ..head.mesh import Bone, Head, MeshPart, reference_head
from ..reshape.deform import reshape_head
from ..reshape.transfer_anatomy import Form, form_of
from ..skin.reference_flesh import cage
from . import blend_shapes, interior, islands
from .blend_shapes import ShapeOffsets
from .interior import Lining
from .measure_head import HeadMeasurements
from .slits import NEAR, Slit
from .triangles import TriangleMesh
from .wrap_cage import BLINKS, blink_offsets

MOUTH, EYES = 0, (1, 2)
EYE_BONES = ("eye.L", "eye.R")


@dataclass(frozen=True, eq=False)
class RigPlan:
    """What rigging will add to a measured head, and the shape keys of its cage."""

    fit: HeadMeasurements
    form: Form  # At rest: with its eyes open and its mouth shut, whatever the mesh has.
    shapes: ShapeOffsets  # Of the cage.
    parts: dict[str, MeshPart]  # Those to add.
    linings: dict[int, Lining]
    emptied: tuple[int, ...]  # Openings whose own inside has no room for what is added.
    bones: tuple[Bone, ...]


def plan_rig(surface: TriangleMesh, fit: HeadMeasurements, openings: Collection[int]) -> RigPlan:
    """Plan a head's added parts and shape keys. Only the given openings may be changed."""
    surface = surface.transform(fit.space)
    shut = [n for n in EYES if fit.slits[n].is_shut and n in openings]
    opened = {n: -_eye_scale(fit, n) * blink_offsets(n) for n in shut}
    rough = Form(fit.cage, _eye_spheres(fit, reference_head()))
    rest = blend_shapes.close_lips(rough) if MOUTH in openings else fit.cage
    skin = surface.subset(islands.find_skin(surface, fit.landmarks))
    head = _place_eyes(reshape_head(rest + sum(opened.values())), skin, fit)
    balls = _eye_spheres(fit, head)
    blinks = {
        BLINKS[n]: -interior.slide_over_eyeball(fit.cage, moves, balls[n - 1])
        for n, moves in opened.items()
    }
    bare = [n for n in EYES if n in openings and fit.eyeballs[n - 1] is None]
    parts = {"eyes": _select_eyeballs(head.parts["eyes"], bare)} if bare else {}
    linings = {n: interior.build_lining(fit.cage, n) for n in bare}
    if MOUTH in openings:
        added, linings[MOUTH] = _plan_mouth(head, surface, fit)
        parts |= added
    emptied = (*bare, MOUTH) if "teeth" in parts else tuple(bare)
    linings = {n: x for n, x in linings.items() if n in emptied or _is_hollow(skin, fit.slits[n])}
    form = Form(rest - sum(blinks.values()), balls)
    found = blend_shapes.fit_to_eyeballs(form, blend_shapes.transfer_shapes(form)) | blinks
    return RigPlan(fit, form, found, parts, linings, emptied, head.bones)


def _is_hollow(skin: TriangleMesh, slit: Slit) -> bool:
    """Return whether the inside of the head would show through the opening."""
    border = skin.points[skin.border]
    x = border[slit.distance(border) < NEAR * slit.width, 0]
    return slit.is_fused or bool(len(x) and np.ptp(x) > 0.6 * slit.width)


def _eye_scale(fit: HeadMeasurements, opening: int) -> float:
    """Return an eyeball's scale against the reference's, which varies less than its opening's."""
    reference = np.ptp(cage()[0][list(reference_anatomy().openings[opening].upper[0]), 0])
    return float(fit.slits[opening].width / reference) ** 0.3


def _eye_spheres(fit: HeadMeasurements, head: Head) -> Floats:
    """Return each eyeball's centre and radius: the mesh's own, or else those of `head`."""
    pairs = zip(fit.eyeballs, form_of(head).eyes, strict=True)
    return np.array([ours if theirs is None else theirs for theirs, ours in pairs])


def _place_eyes(head: Head, skin: TriangleMesh, fit: HeadMeasurements) -> Head:
    """Move the eyeballs and their bones to the mesh's own, or behind its shut lids."""
    eyes, bones = head.parts["eyes"], {bone.name: bone for bone in head.bones}
    reference, points = reference_head().parts["eyes"].vertices, eyes.vertices.copy()
    for n, name, ball in zip(EYES, EYE_BONES, fit.eyeballs, strict=True):
        mask, bone = eyes.weights[name] > 0, bones[name]
        shift = np.zeros(3) if ball is None else ball[:3] - bone.head
        if ball is None and fit.slits[n].is_shut:
            size = _eye_scale(fit, n) * np.ptp(reference[mask].T[0]) / np.ptp(points[mask, 0])
            points[mask] = (points[mask] - bone.head) * size + bone.head
            shift[1] = interior.eyeball_setback(points[mask], skin, fit.slits[n])
        points[mask] += shift
        bones[name] = replace(bone, head=tuple(bone.head + shift), tail=tuple(bone.tail + shift))
    return Head(head.parts | {"eyes": replace(eyes, vertices=points)}, tuple(bones.values()))


def _select_eyeballs(both: MeshPart, wanted: list[int]) -> MeshPart:
    kept = np.any([both.weights[EYE_BONES[n - 1]] > 0 for n in wanted], axis=0)
    corners, faces = kept[both.corners], kept[both.corners[np.cumsum(both.sizes) - 1]]
    numbers, weights = np.cumsum(kept) - 1, {k: each[kept] for k, each in both.weights.items()}
    uvs, renumbered = both.uvs.reshape(-1, 2)[corners], numbers[both.corners[corners]]
    return MeshPart(both.vertices[kept], renumbered, both.sizes[faces], uvs, weights)


def _plan_mouth(
    head: Head, surface: TriangleMesh, fit: HeadMeasurements
) -> tuple[dict[str, MeshPart], Lining]:
    """Return the teeth and tongue that the head lacks, and a lining for its mouth."""
    slit, is_skin = fit.slits[MOUTH], islands.find_skin(surface, fit.landmarks)
    own = surface.points[~np.isnan(islands.jaw_weights(surface, is_skin, slit))]
    is_missing = {"teeth": not len(own), "tongue": not islands.has_tongue(own, slit)}
    outside = surface.subset(is_skin & ~fit.cavity(surface.subset(is_skin), MOUTH))
    outside = outside.flip() if fit.is_inside_out else outside
    teeth, bag = head.parts["teeth"].vertices, interior.build_lining(fit.cage, MOUTH)
    factors = interior.shrink_factors(np.r_[teeth, head.parts["tongue"].vertices], outside, slit)
    back = interior.setbacks((teeth - slit.centre) * factors + slit.centre, outside, slit).max()
    stowed = {
        name: interior.stow_in_mouth(head.parts[name], factors, back, outside, slit)
        for name in is_missing
        if is_missing[name] or name == "teeth"  # The lining is sized by the teeth.
    }
    parts = {name: part for name, part in stowed.items() if is_missing[name]}
    return parts, interior.fit_lining_to_teeth(bag, stowed["teeth"].vertices, outside, slit)
