"""Geometry nodes for what the flesh and the jaw carry along, and for showing the muscles."""

import math

import bpy

from ...face.head.anatomy import reference_anatomy
from ...face.skin import muscle_drives
from ...motion.channels import JAW
from . import attribute_names
from .node_builder import GeometryBuilder, Socket, group, total
from .solver_nodes import contraction

JAW_DRIVES = tuple(
    dict.fromkeys(
        (
            JAW,
            *attribute_names.TONGUE,
            *(o for d in attribute_names.TONGUE for o in muscle_drives.OPPOSED[d]),
        )
    )
)
_BLINKS = tuple(f"blink_{side}" for side in muscle_drives.SIDES)
RIGGED_DRIVES = (*JAW_DRIVES, *_BLINKS)
_LASH_TURN = 1.6  # Times the angle by which its lid has gone round the eyeball.
_TUBE_MM = 1.3


def skin() -> bpy.types.NodeTree:
    return group("Skin", _skin, modifier=True)


def lashes() -> bpy.types.NodeTree:
    return group("Lashes", _lashes, modifier=True)


def jaw() -> bpy.types.NodeTree:
    return group("Jaw", _jaw, modifier=True)


def rigged() -> bpy.types.NodeTree:
    return group("Rigged Mesh", _rigged, modifier=True)


def muscles() -> bpy.types.NodeTree:
    return group("Muscle View", _muscles, modifier=True)


def _add_flesh_inputs(g: GeometryBuilder) -> None:
    g.take("Geometry", "Geometry")
    g.take("Flesh", "Object")


def _from_particles(g: GeometryBuilder, attribute: str, count: int = 4) -> Socket:
    flesh, value = g.mesh_of(g.given("Flesh")), g.named_vector(attribute)
    pairs = list(zip(attribute_names.PARTICLES, attribute_names.WEIGHTS, strict=True))[:count]
    return total([g.sample(flesh, value, g.named(n, "INT")) * g.named(w) for n, w in pairs])


def _skin(g: GeometryBuilder) -> None:
    _add_flesh_inputs(g)
    with g.step("Each vertex follows the particles round it"):
        move = g.mean_over(
            "POINT", _from_particles(g, attribute_names.MOVE)
        )  # Or faces would average the indices.
    with g.step("The mean over its faces rounds that off, as subdivision would"):
        g.give(g.move(g.given("Geometry"), g.mean_over("FACE", move)))


def _lashes(g: GeometryBuilder) -> None:
    _add_flesh_inputs(g)
    with g.step("The root, on the edge of the lid"):
        root, move = (
            _from_particles(g, attribute_names.REST, 2),
            _from_particles(g, attribute_names.MOVE, 2),
        )
    with g.step("How far it has gone round the eyeball"):
        arms = [(at - g.named_vector(attribute_names.PIVOT)).split() for at in (root, root + move)]
        before, now = (g.math("ARCTAN2", z, y * -1) for _, y, z in arms)
    with g.step("The lash turns with it"):
        turned = g.turned(g.position(), root, (before - now) * _LASH_TURN)
        g.give(g.place(g.given("Geometry"), turned + move))


def _rigged(g: GeometryBuilder) -> None:
    _add_flesh_inputs(g)
    for drive in RIGGED_DRIVES:
        g.take(attribute_names.label(drive))
    with g.step("Its own teeth and tongue turn with the jaw"):
        inputs = (g.given(name) for name in ("Geometry", *map(attribute_names.label, JAW_DRIVES)))
        mesh = g.use(jaw(), *inputs)
    with g.step("Its skin follows the particles round it"):
        mesh = g.move(
            mesh, _from_particles(g, attribute_names.MOVE, len(attribute_names.PARTICLES))
        )
    with g.step("Its lids shut over its own eyes, whatever their shape"):
        mending = [
            g.named_vector(attribute_names.pull(d)) * g.given(attribute_names.label(d))
            for d in _BLINKS
        ]
        g.give(g.move(mesh, total(mending)))


def _jaw(g: GeometryBuilder) -> None:
    g.take("Geometry", "Geometry")
    for drive in JAW_DRIVES:
        g.take(attribute_names.label(drive))
    bone = reference_anatomy().jaw
    with g.step("The tongue's muscles"):
        pull = total(
            [
                g.named_vector(attribute_names.pull(d)) * contraction(g, d)
                for d in attribute_names.TONGUE
            ]
        )
    with g.step("The jaw's hinge"):
        angle = g.given(attribute_names.label(JAW)) * bone.angle * g.named(attribute_names.CARRIED)
        turned = g.turned(g.position() + pull, g.named_vector(attribute_names.PIVOT), angle)
        g.give(g.place(g.given("Geometry"), turned))


def _muscles(g: GeometryBuilder) -> None:
    _add_flesh_inputs(g)
    g.take("Chosen", "Int", -1)
    g.take("Material", "Material")
    g.take("Chosen Material", "Material")
    with g.step("Each edge is a muscle, from its origin to its insertion"):
        *_, origin, insertion = g.add("GeometryNodeInputMeshEdgeVertices")
        mesh = g.store(g.given("Geometry"), "origin", origin, "EDGE")
        mesh = g.store(mesh, "span", insertion - origin, "EDGE")
        is_chosen = g.math("COMPARE", g.add("GeometryNodeInputIndex")[0], g.given("Chosen"), 0.5)
        mesh = g.store(mesh, "is_chosen", is_chosen, "EDGE")
        curves = g.add("GeometryNodeMeshToCurve", mesh)[0]
        curves = g.add("GeometryNodeSubdivideCurve", curves, 14)[0]
        curves = g.store(curves, "along", g.add("GeometryNodeSplineParameter")[0])
    with g.step("A ring arches from one end to the other"):
        along, is_ring = g.named("along"), g.named(attribute_names.IS_RING)
        t = along * 2 - 1
        arc = g.named_vector("origin") + g.named_vector("span") * g.vector(t, t * t, t * t)
        curves = g.move(curves, (arc - g.position()) * is_ring)
    with g.step("All but the origin moves with the flesh"):
        flesh = g.mesh_of(g.given("Flesh"))
        kind, move = "GeometryNodeSampleNearestSurface", g.named_vector(attribute_names.MOVE)
        at_rest = g.place(flesh, g.named_vector(attribute_names.REST))
        move = g.add(kind, at_rest, move, data_type="FLOAT_VECTOR")[0]
        curves = g.store(curves, "centre", g.position() + move * along.at_least(is_ring))
    with g.step("A spindle round each"):
        circle = g.add("GeometryNodeCurvePrimitiveCircle", 8, 1.0)[0]
        tubes = g.add("GeometryNodeCurveToMesh", g.place(curves, g.named_vector("centre")), circle)
        girth = (g.math("SINE", along * math.pi) + 0.25) * (g.named("is_chosen") * 0.6 + 1)
        centre, radius = g.named_vector("centre"), _TUBE_MM * reference_anatomy().unit
        mesh = g.place(
            tubes[0], centre + g.math("NORMALIZE", g.position() - centre) * girth * radius
        )
        mesh = g.add("GeometryNodeSetMaterial", mesh, None, g.given("Material"))[0]
        chosen = (g.named("is_chosen"), g.given("Chosen Material"))
        g.give(g.add("GeometryNodeSetMaterial", mesh, *chosen)[0])
