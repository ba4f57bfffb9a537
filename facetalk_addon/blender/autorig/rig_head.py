"""Make one of FaceTalk's own heads from any mesh. The original is only hidden."""

from itertools import compress

import bpy
import numpy as np
from mathutils import Matrix

from ...arrays import Floats
from ...errors import InputError, warn
from ...face.autorig.deformation import Deformation
from ...face.autorig.rig_plan import EYES, MOUTH
from ...face.autorig.wrap_cage import BLINKS
from ..data import characters, drivers
from ..head import add_head
from ..skin import attribute_names, build_flesh, form_store, objects, skin_store, wrinkle_shader
from ..sound.sequencer import scene_of
from . import choose_meshes, prepare_meshes


def rig_head(
    mesh: bpy.types.Object, *, landmarks: prepare_meshes.LandmarkSource = None
) -> bpy.types.Object:
    """Make a rigged copy of a head where the original stands, and return its armature."""
    own, things = choose_meshes.own_meshes(mesh), choose_meshes.meshes_of(mesh)
    if (rig := characters.character_of(mesh)) and characters.is_own_head(rig):
        raise InputError(f"'{rig.name}' has FaceTalk's rig already. Give it a line to say.")
    with choose_meshes.evaluated_copies(things) as shown:
        points = prepare_meshes.landmarks_for(shown, mesh.name, landmarks)
        on_head = prepare_meshes.belong_to_head(shown, points)
        kept = [t in own or is_on for t, is_on in zip(things, on_head, strict=True)]
        things, placed = list(compress(things, kept)), list(compress(shown, kept))
        plan, deformations = prepare_meshes.prepare(placed, points, (MOUTH, *EYES))
        # Nothing above has touched the scene, and nothing below refuses.
        rig = add_head.add_armature(scene_of(mesh), f"{mesh.name} Rig", plan.bones)
        _place_like(rig, characters.character_of(mesh) or mesh, np.linalg.inv(plan.fit.space))
        form_store.write(rig, plan.form)
        skin_store.add_settings(rig)
        face = prepare_meshes.face_among(deformations)
        for thing, (data, matrix), moves in zip(things, placed, deformations, strict=True):
            _move_to_head_space(data, plan.fit.space @ matrix, moves)
            _add_rigged_copy(rig, f"{thing.name} Rigged", data, moves, is_face=moves is face)
    for name, part in plan.parts.items():
        shaped = part if name == "eyes" else prepare_meshes.with_jaw_shapes(name, part, plan)
        add_head.add_part(rig, name, shaped)
    _hide_originals(things, own)
    return rig


def _place_like(rig: bpy.types.Object, original: bpy.types.Object, matrix: Floats) -> None:
    """Put the rig at a world matrix, with the same parent as the original."""
    rig.matrix_basis = Matrix(matrix.tolist())
    if original.parent:
        rig.parent, rig.parent_type = original.parent, original.parent_type
        rig.parent_bone = original.parent_bone
        outer = original.matrix_world @ original.matrix_basis.inverted_safe()
        rig.matrix_parent_inverse = original.matrix_parent_inverse @ outer.inverted_safe()
    choose_meshes.layer_of(original).update()


def _hide_originals(things: list[bpy.types.Object], own: list[bpy.types.Object]) -> None:
    for thing in things:
        thing.hide_render = thing[choose_meshes.ORIGINAL] = True
        thing.hide_set(True, view_layer=choose_meshes.layer_of(thing))
    if loose := ", ".join(thing.name for thing in things if thing not in own):
        warn([f"The rig took in {loose}. To leave a mesh out, hide it first."])
    if linked := ", ".join(thing.name for thing in things if thing.library):
        warn([f"{linked} is linked, and will show again in renders. Remove it."])


def _move_to_head_space(mesh: bpy.types.Mesh, matrix: Floats, moves: Deformation) -> None:
    if np.linalg.det(matrix) < 0:
        with prepare_meshes.keep_normals(mesh, matrix[:3, :3]):
            mesh.transform(Matrix(matrix.tolist()))
            mesh.flip_normals()
    else:
        mesh.transform(Matrix(matrix.tolist()))
    objects.put_attribute(mesh, "position", moves.rest)
    mesh.update()


def _add_rigged_copy(
    rig: bpy.types.Object, name: str, mesh: bpy.types.Mesh, moves: Deformation, *, is_face: bool
) -> None:
    """Add a mesh under the rig, with its weights, shape keys, binding to the flesh and wrinkles."""
    thing = bpy.data.objects.new(name, mesh)
    thing.parent, mesh.name = rig, thing.name
    rig.users_collection[0].objects.link(thing)
    bones = {bone: weights for bone, weights in moves.bones().items() if weights.any()}
    for group in [group for group in thing.vertex_groups if group.name in rig.data.bones]:
        thing.vertex_groups.remove(group)
    add_head.skin_to_bones(thing, rig, bones)
    arkit = {shape: moves.shape(shape).astype(np.float32) for shape in prepare_meshes.SHAPE_NAMES}
    shapes = prepare_meshes.with_visemes(arkit, len(moves.rest))
    shapes = prepare_meshes.shapes_to_keep(shapes, is_face)
    for key in add_head.add_keys(thing, shapes):
        drivers.drive_shape_key(key, rig)
    if not shapes:
        return
    thing[objects.RIGGED] = True
    build_flesh.put_binding(mesh, moves.flesh_binding())
    objects.put_attribute(mesh, attribute_names.CARRIED, moves.on_jaw)
    hinge = moves.plan.form.anatomy.jaw.hinge
    objects.put_attribute(mesh, attribute_names.PIVOT, np.resize(hinge, moves.rest.shape))
    if any(blink in shapes for blink in BLINKS):
        for drive, correction in moves.blink_corrections().items():
            objects.put_attribute(mesh, attribute_names.pull(drive), correction)
    if is_face:
        wrinkle_shader.add_attributes(thing, rig, moves.reference_positions())
        for slot, material in enumerate(mesh.materials):
            if material and not material.name.startswith("FaceTalk"):
                mesh.materials[slot] = copy = material.copy()  # The original's stays as it is.
                wrinkle_shader.add_to_material(copy, rig.scale.x)
