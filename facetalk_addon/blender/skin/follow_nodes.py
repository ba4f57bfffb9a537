"""Geometry nodes that move meshes with the flesh and the jaw, and that draw the muscles."""

import math
from functools import partial

from ...face.head.anatomy import reference_anatomy
from ...face.skin import muscle_drives
from ...motion.channels import JAW
from . import attribute_names as names
from .node_builder import GeometryBuilder, Socket, group, total
from .solver_nodes import pull_of

_OPPOSING = [other for drive in names.TONGUE for other in muscle_drives.OPPOSED[drive]]
JAW_DRIVES = tuple(dict.fromkeys((JAW, *names.TONGUE, *_OPPOSING)))
_BLINKS = tuple(f"blink_{side}" for side in muscle_drives.SIDES)
RIGGED_DRIVES = (*JAW_DRIVES, *_BLINKS)
_LASH_TURN = 1.6  # Times the angle by which its lid has gone round the eyeball.
_TUBE_MM = 1.3


def _add_flesh_inputs(g: GeometryBuilder) -> None:
    g.add_inputs("Geometry", kind="Geometry")
    g.add_inputs("Flesh", kind="Object")


def _from_particles(g: GeometryBuilder, attribute: str, count: int = 4) -> Socket:
    """Return an attribute of the flesh, weighted over the particles that a vertex is bound to."""
    flesh, value = g.mesh_of(g.input("Flesh")), g.named_vector(attribute)
    pairs = list(zip(names.PARTICLES, names.WEIGHTS, strict=True))[:count]
    return total([g.sample(flesh, value, g.named(n, "INT")) * g.named(w) for n, w in pairs])


def _skin(g: GeometryBuilder) -> None:
    _add_flesh_inputs(g)
    with g.step("Each vertex follows the particles round it"):
        # On points, or faces would average the indices.
        move = g.mean_over("POINT", _from_particles(g, names.MOVE))
    with g.step("The mean over its faces rounds that off, as subdivision would"):
        g.output(g.move(g.input("Geometry"), g.mean_over("FACE", move)))


def _lashes(g: GeometryBuilder) -> None:
    _add_flesh_inputs(g)
    with g.step("The root, on the edge of the lid"):
        root, move = (_from_particles(g, names.REST, 2), _from_particles(g, names.MOVE, 2))
    with g.step("How far it has gone round the eyeball"):
        arms = [(at - g.named_vector(names.PIVOT)).split() for at in (root, root + move)]
        before, now = (g.math("ARCTAN2", z, y * -1) for _, y, z in arms)
    with g.step("The lash turns with it"):
        turned = g.rotate_x(g.position(), root, (before - now) * _LASH_TURN)
        g.output(g.place(g.input("Geometry"), turned + move))


def _rigged(g: GeometryBuilder) -> None:
    _add_flesh_inputs(g)
    g.add_inputs(*map(names.label, RIGGED_DRIVES))
    with g.step("Its own teeth and tongue turn with the jaw"):
        inputs = (g.input(name) for name in ("Geometry", *map(names.label, JAW_DRIVES)))
        mesh = g.use(jaw(), *inputs)
    with g.step("Its skin follows the particles round it"):
        mesh = g.move(mesh, _from_particles(g, names.MOVE, len(names.PARTICLES)))
    with g.step("Its lids shut over its own eyes, whatever their shape"):
        corrections = [g.named_vector(names.pull(d)) * g.input(names.label(d)) for d in _BLINKS]
        g.output(g.move(mesh, total(corrections)))


def _jaw(g: GeometryBuilder) -> None:
    g.add_inputs("Geometry", kind="Geometry")
    g.add_inputs(*map(names.label, JAW_DRIVES))
    bone = reference_anatomy().jaw
    with g.step("The tongue's muscles"):
        pull = total([pull_of(g, drive) for drive in names.TONGUE])
    with g.step("The jaw's hinge"):
        angle = g.input(names.label(JAW)) * bone.angle * g.named(names.CARRIED)
        turned = g.rotate_x(g.position() + pull, g.named_vector(names.PIVOT), angle)
        g.output(g.place(g.input("Geometry"), turned))


def _muscles(g: GeometryBuilder) -> None:
    """Build the group that draws each edge of the muscle mesh as a spindle on the moving flesh."""
    _add_flesh_inputs(g)
    g.add_inputs("Chosen", kind="Int", default=-1)
    g.add_inputs("Material", "Chosen Material", kind="Material")
    with g.step("Each edge is a muscle, from its origin to its insertion"):
        *_, origin, insertion = g.add("GeometryNodeInputMeshEdgeVertices")
        mesh = g.store(g.input("Geometry"), "origin", origin, "EDGE")
        mesh = g.store(mesh, "span", insertion - origin, "EDGE")
        is_chosen = g.math("COMPARE", g.add("GeometryNodeInputIndex")[0], g.input("Chosen"), 0.5)
        mesh = g.store(mesh, "is_chosen", is_chosen, "EDGE")
        curves = g.add("GeometryNodeMeshToCurve", mesh)[0]
        curves = g.add("GeometryNodeSubdivideCurve", curves, 14)[0]
        curves = g.store(curves, "along", g.add("GeometryNodeSplineParameter")[0])
    with g.step("A ring arches from one end to the other"):
        along, is_ring = g.named("along"), g.named(names.IS_RING)
        t = along * 2 - 1
        arc = g.named_vector("origin") + g.named_vector("span") * g.vector(t, t * t, t * t)
        curves = g.move(curves, (arc - g.position()) * is_ring)
    with g.step("All but the origin moves with the flesh"):
        flesh = g.mesh_of(g.input("Flesh"))
        kind, move = "GeometryNodeSampleNearestSurface", g.named_vector(names.MOVE)
        at_rest = g.place(flesh, g.named_vector(names.REST))
        move = g.add(kind, at_rest, move, data_type="FLOAT_VECTOR")[0]
        curves = g.store(curves, "centre", g.position() + move * along.at_least(is_ring))
    with g.step("A spindle round each"):
        circle = g.add("GeometryNodeCurvePrimitiveCircle", 8, 1.0)[0]
        tubes = g.add("GeometryNodeCurveToMesh", g.place(curves, g.named_vector("centre")), circle)
        girth = (g.math("SINE", along * math.pi) + 0.25) * (g.named("is_chosen") * 0.6 + 1)
        centre, radius = g.named_vector("centre"), _TUBE_MM * reference_anatomy().unit
        outward = g.math("NORMALIZE", g.position() - centre)
        mesh = g.place(tubes[0], centre + outward * girth * radius)
        mesh = g.add("GeometryNodeSetMaterial", mesh, None, g.input("Material"))[0]
        chosen = (g.named("is_chosen"), g.input("Chosen Material"))
        g.output(g.add("GeometryNodeSetMaterial", mesh, *chosen)[0])


# Each of these returns a modifier's node group.
skin = partial(group, "Skin", _skin, modifier=True)
lashes = partial(group, "Lashes", _lashes, modifier=True)
jaw = partial(group, "Jaw", _jaw, modifier=True)
rigged = partial(group, "Rigged Mesh", _rigged, modifier=True)
muscles = partial(group, "Muscle View", _muscles, modifier=True)
