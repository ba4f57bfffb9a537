"""Build a head's flesh object, and attach its skin, lashes, teeth and tongue to that."""

from dataclasses import replace

import bpy
import numpy as np

from ...face.head.anatomy import Anatomy
from ...face.head.mesh import reference_head
from ...face.skin import reference_flesh
from ...face.skin.collisions import RimCollider
from ...face.skin.flesh import Flesh
from ...face.skin.muscle_forces import pulls_by_drive
from ...face.skin.solver import ParticleAreas
from .. import compat
from ..data import drivers
from ..data.typed import mesh_data
from . import attribute_names as names
from . import follow_nodes, form_store, muscle_mesh, objects, solver_nodes, staleness
from .objects import put_attribute, read_array

_TREES = {
    "skin": follow_nodes.skin,
    "lashes": follow_nodes.lashes,
    objects.RIGGED: follow_nodes.rigged,
}


def flesh_of(rig: bpy.types.Object) -> Flesh:
    """Return a head's flesh, with the muscles as the user has edited them."""
    flesh = form.flesh if (form := form_store.read(rig)) else reference_flesh.reference_flesh()
    return replace(flesh, anatomy=replace(flesh.anatomy, muscles=muscle_mesh.read(rig)))


def build(rig: bpy.types.Object) -> bpy.types.Object:
    """Add the flesh, muscles and modifiers that a head lacks, switched off. Return the flesh."""
    # A head with flesh keeps its own muscles, whatever a later FaceTalk's are.
    muscles = objects.under_skin(rig, objects.MUSCLES)
    muscles = muscles or muscle_mesh.write(rig, muscle_mesh.read(rig))
    flesh = flesh_of(rig)
    thing = objects.under_skin(rig, objects.FLESH)
    if thing is None:
        thing = objects.add_under_skin(rig, objects.FLESH, build_mesh(flesh, f"{rig.name} Flesh"))
    if objects.modifier_of(thing) is None:
        modifier = objects.add_modifier(thing, solver_nodes.solver())
        objects.drive_inputs(modifier, rig, names.DRIVES)
        for name in ("stiffness", "age"):
            path = compat.input_path(modifier, names.label(name))
            drivers.drive_copy(thing, path, rig, names.SETTINGS[name])
    if not staleness.flesh_is_current(rig):
        put_muscles(mesh_data(thing), flesh, staleness.signature(rig))
    for part, name in objects.followers(rig).items():
        _attach(part, name, rig, thing)
    if view := objects.modifier_of(muscles):
        compat.set_input(view, "Flesh", thing)
    return thing


def build_mesh(flesh: Flesh, name: str) -> bpy.types.Mesh:
    """Return a new mesh of the flesh's particles, with the attributes that the solver reads."""
    mesh, net, rims = bpy.data.meshes.new(name), flesh.network, flesh.rims
    mesh.from_pydata(flesh.rest.tolist(), [], flesh.quads.tolist())
    ends = read_array(mesh.edges, "vertices", 2)
    order = np.argsort(np.lexsort(np.sort(ends, axis=1).T[::-1]))  # Ours are sorted.
    put_attribute(mesh, names.WEIGHT, net.weights[order], "EDGE")
    put_attribute(mesh, names.LENGTH, net.rest_lengths[order], "EDGE")
    solids, shape = flesh.anatomy.solids, flesh.rest.shape
    of_points = {
        names.REST: flesh.rest,
        names.HOLD: net.ties,
        names.ON_JAW: flesh.on_jaw,
        names.SWELL: flesh.swell,
        names.AREA: ParticleAreas(flesh).at_rest,
        names.RIM: np.resize(rims.table, len(flesh.rest)),
        names.OPENING: rims.opening,
        names.UPPER: rims.upper,
        names.LOWER: rims.lower,
        names.SHARE: rims.share,
        names.SHUT: RimCollider(flesh).shut,
        names.HINGE: np.resize(flesh.anatomy.jaw.hinge, shape),
        names.CENTRE: np.resize([solid.centre for solid in solids], shape),
        names.SIZE: np.resize([(s.radius, s.half_height, s.rounding) for s in solids], shape),
    }
    for attribute, values in of_points.items():
        put_attribute(mesh, attribute, values)
    return mesh


def put_muscles(mesh: bpy.types.Mesh, flesh: Flesh, signature: float) -> None:
    """Write each drive's pull, and the signature of the muscles, into the flesh's mesh."""
    for drive, pull in flesh.pulls().items():
        put_attribute(mesh, names.pull(drive), pull)
    put_attribute(mesh, names.SIGNATURE, np.full(len(flesh.rest), signature))
    mesh.update()


def _attach(
    part: bpy.types.Object, name: str, rig: bpy.types.Object, flesh: bpy.types.Object
) -> None:
    """Give a part of the head the modifier that makes it follow the flesh or the jaw."""
    modifier, tree = objects.modifier_of(part), _TREES.get(name, follow_nodes.jaw)
    if modifier is None:
        if name != objects.RIGGED:  # Which was bound when it was rigged.
            _bind(mesh_data(part), name, form_store.anatomy_of(rig))
        modifier = objects.add_modifier(part, tree())
        if name == objects.RIGGED:
            objects.drive_inputs(modifier, rig, follow_nodes.RIGGED_DRIVES)
        elif name not in ("skin", "lashes"):
            objects.drive_inputs(modifier, rig, follow_nodes.JAW_DRIVES)
    if name in _TREES:
        compat.set_input(modifier, "Flesh", flesh)


def put_binding(mesh: bpy.types.Mesh, binding: reference_flesh.Binding) -> None:
    for n in range(binding.particles.shape[1]):
        put_attribute(mesh, names.PARTICLES[n], binding.particles[:, n])
        put_attribute(mesh, names.WEIGHTS[n], binding.weights[:, n])


def _bind(mesh: bpy.types.Mesh, name: str, anatomy: Anatomy) -> None:
    """Write the attributes that the modifier of one of the reference head's parts reads."""
    points = reference_head().parts[name].vertices.astype(float)
    if name in ("teeth", "tongue"):
        put_attribute(mesh, names.PIVOT, np.resize(anatomy.jaw.hinge, points.shape))
    if name == "teeth":
        put_attribute(mesh, names.CARRIED, reference_flesh.lower_teeth_mask())
    elif name == "tongue":
        put_attribute(mesh, names.CARRIED, np.ones(len(points)))
        for drive, pull in pulls_by_drive(anatomy.tongue, points, np.zeros(len(points))).items():
            put_attribute(mesh, names.pull(drive), pull)
    elif name == "skin":
        put_binding(mesh, reference_flesh.skin_binding())
    else:
        put_binding(mesh, reference_flesh.lash_binding())
        left, right = (solid.centre for solid in anatomy.solids[:2])
        put_attribute(mesh, names.PIVOT, np.where(points[:, :1] > 0, left, right))
