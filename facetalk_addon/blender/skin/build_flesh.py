"""Give a head its flesh, and hang its skin, lashes, teeth and tongue on that."""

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
from . import (
    attribute_names,
    follow_nodes,
    form_store,
    muscle_mesh,
    objects,
    solver_nodes,
    staleness,
)
from .objects import put_attribute

_TREES = {
    "skin": follow_nodes.skin,
    "lashes": follow_nodes.lashes,
    objects.RIGGED: follow_nodes.rigged,
}


def flesh_of(rig: bpy.types.Object) -> Flesh:
    """With the muscles as the user has them."""
    flesh = form.flesh if (form := form_store.read(rig)) else reference_flesh.reference_flesh()
    return replace(flesh, anatomy=replace(flesh.anatomy, muscles=muscle_mesh.read(rig)))


def build(rig: bpy.types.Object) -> bpy.types.Object:
    """Add whatever the head lacks, switched off. Returns its flesh."""
    # A head with flesh keeps its own muscles, whatever a later FaceTalk's are.
    shown = objects.under_skin(rig, objects.MUSCLES) or muscle_mesh.write(
        rig, muscle_mesh.read(rig)
    )
    flesh = flesh_of(rig)
    thing = objects.under_skin(rig, objects.FLESH)
    if thing is None:
        thing = objects.add_under_skin(rig, objects.FLESH, build_mesh(flesh, f"{rig.name} Flesh"))
    if objects.modifier_of(thing) is None:
        modifier = objects.add_modifier(thing, solver_nodes.solver())
        objects.drive_inputs(modifier, rig, attribute_names.DRIVES)
        for name in ("stiffness", "age"):
            path = compat.input_path(modifier, attribute_names.label(name))
            drivers.drive_copy(thing, path, rig, attribute_names.SETTINGS[name])
    if not staleness.flesh_is_current(rig):
        put_muscles(thing.data, flesh, staleness.signature(rig))
    for part, name in objects.followers(rig).items():
        _attach(part, name, rig, thing)
    if view := objects.modifier_of(shown):
        compat.set_input(view, "Flesh", thing)
    return thing


def build_mesh(flesh: Flesh, name: str) -> bpy.types.Mesh:
    mesh, net, rims = bpy.data.meshes.new(name), flesh.network, flesh.rims
    mesh.from_pydata(flesh.rest.tolist(), [], flesh.quads.tolist())
    ends = np.zeros((len(mesh.edges), 2), np.int32)
    mesh.edges.foreach_get("vertices", ends.ravel())
    order = np.argsort(np.lexsort(np.sort(ends, axis=1).T[::-1]))  # Ours are sorted.
    put_attribute(mesh, attribute_names.WEIGHT, net.weights[order], "EDGE")
    put_attribute(mesh, attribute_names.LENGTH, net.rest_lengths[order], "EDGE")
    of_points = {
        attribute_names.REST: flesh.rest,
        attribute_names.HOLD: net.ties,
        attribute_names.ON_JAW: flesh.on_jaw,
        attribute_names.SWELL: flesh.swell,
        attribute_names.AREA: ParticleAreas(flesh).at_rest,
        attribute_names.RIM: np.resize(rims.table, len(flesh.rest)),
        attribute_names.OPENING: rims.opening,
        attribute_names.UPPER: rims.upper,
        attribute_names.LOWER: rims.lower,
        attribute_names.SHARE: rims.share,
        attribute_names.SHUT: RimCollider(flesh).shut,
    }
    solids = flesh.anatomy.solids
    tables = {
        attribute_names.HINGE: [flesh.anatomy.jaw.hinge],
        attribute_names.CENTRE: [solid.centre for solid in solids],
        attribute_names.SIZE: [
            (solid.radius, solid.half_height, solid.rounding) for solid in solids
        ],
    }
    of_points |= {name: np.resize(rows, flesh.rest.shape) for name, rows in tables.items()}
    for attribute, values in of_points.items():
        put_attribute(mesh, attribute, values)
    return mesh


def put_muscles(mesh: bpy.types.Mesh, flesh: Flesh, mark: float) -> None:
    for drive, pull in flesh.pulls().items():
        put_attribute(mesh, attribute_names.pull(drive), pull)
    put_attribute(mesh, attribute_names.SIGNATURE, np.full(len(flesh.rest), mark))
    mesh.update()


def _attach(
    part: bpy.types.Object, name: str, rig: bpy.types.Object, flesh: bpy.types.Object
) -> None:
    modifier, tree = objects.modifier_of(part), _TREES.get(name, follow_nodes.jaw)
    if modifier is None:
        if name != objects.RIGGED:  # Which was bound when it was rigged.
            _bind(part.data, name, form_store.anatomy_of(rig))
        modifier = objects.add_modifier(part, tree())
        if name == objects.RIGGED:
            objects.drive_inputs(modifier, rig, follow_nodes.RIGGED_DRIVES)
        elif name not in ("skin", "lashes"):
            objects.drive_inputs(modifier, rig, follow_nodes.JAW_DRIVES)
    if name in _TREES:
        compat.set_input(modifier, "Flesh", flesh)


def put_binding(mesh: bpy.types.Mesh, binding: reference_flesh.Binding) -> None:
    for n in range(binding.particles.shape[1]):
        put_attribute(mesh, attribute_names.PARTICLES[n], binding.particles[:, n])
        put_attribute(mesh, attribute_names.WEIGHTS[n], binding.weights[:, n])


def _bind(mesh: bpy.types.Mesh, name: str, anatomy: Anatomy) -> None:
    points = reference_head().parts[name].vertices.astype(float)
    if name in ("teeth", "tongue"):
        put_attribute(mesh, attribute_names.PIVOT, np.resize(anatomy.jaw.hinge, points.shape))
    if name == "teeth":
        put_attribute(mesh, attribute_names.CARRIED, reference_flesh.lower_teeth_mask())
    elif name == "tongue":
        put_attribute(mesh, attribute_names.CARRIED, np.ones(len(points)))
        for drive, pull in pulls_by_drive(anatomy.tongue, points, np.zeros(len(points))).items():
            put_attribute(mesh, attribute_names.pull(drive), pull)
    else:
        put_binding(
            mesh,
            reference_flesh.skin_binding() if name == "skin" else reference_flesh.lash_binding(),
        )
    if name == "lashes":
        left, right = (solid.centre for solid in anatomy.solids[:2])
        put_attribute(mesh, attribute_names.PIVOT, np.where(points[:, :1] > 0, left, right))
