"""`face/skin/solver.py` as geometry nodes. It keeps no state, so any frame can come next."""

from typing import Any

import bpy

from ...face.head.anatomy import RIM_ROWS, reference_anatomy
from ...face.skin import muscle_drives, tissue
from ...motion.channels import JAW
from . import attribute_names
from .attribute_names import label
from .node_builder import GeometryBuilder, Socket, group, total

STEPS, MOMENTUM, STRIDE = 14, 0.55, 1.3
_CARRIED, _ANCHOR, _STEP, _EASE, _BIAS = "carried", "anchor", "step", "ease", "bias"
_SAME = 5e-4  # A bake's sum of the inputs may differ by this much, from rounding.


def solver() -> bpy.types.NodeTree:
    return group("Flesh", _flesh, modifier=True)


def _add_pose_inputs(g: GeometryBuilder) -> None:
    g.take("Geometry", "Geometry")
    for name in attribute_names.DRIVES:
        g.take(label(name))
    g.take("Stiffness", default=tissue.Tissue.stiffness)
    g.take("Age", default=tissue.Tissue.age)


def _pose(g: GeometryBuilder) -> dict[str, Socket]:
    inputs = g.add("NodeGroupInput")
    wanted = ("Geometry", *map(label, attribute_names.DRIVES), "Stiffness", "Age")
    return {value.socket.name: value for value in inputs if value.socket.name in wanted}


def _flesh(g: GeometryBuilder) -> None:
    _add_pose_inputs(g)
    g.take("Steps", "Int", STEPS)
    g.take("Use Bake", "Bool")
    g.take("Bake", "Object")
    g.take("First Frame", "Int")
    with g.step("Solve this frame"):
        pose = _pose(g)
        live = g.use(group("Solve", _solve), pose, {"Steps": g.given("Steps")})
        check = g.use(group("Sum of Inputs", _sum_of_inputs), pose)
    with g.step("Or read it from the bake, if that was made from the same pose"):
        baked, is_true = _read_bake(g, check)
        mesh = g.add("GeometryNodeSwitch", is_true, live, baked, input_type="GEOMETRY")[0]
    with g.step("For the skin and lashes to follow"):
        g.give(
            g.store(mesh, attribute_names.MOVE, g.position() - g.named_vector(attribute_names.REST))
        )


def _sum_of_inputs(g: GeometryBuilder) -> None:
    _add_pose_inputs(g)
    signature = g.sample(g.given("Geometry"), g.named(attribute_names.SIGNATURE), 0)
    inputs = (*attribute_names.DRIVES, "stiffness", "age")
    terms = [g.given(label(name)) * attribute_names.check_weight(name) for name in inputs]
    g.give(total([signature, *terms]), "Sum")


def _read_bake(g: GeometryBuilder, check: Socket) -> tuple[Socket, Socket]:
    mesh, bake = g.given("Geometry"), g.mesh_of(g.given("Bake"))
    count, stored = (g.add("GeometryNodeAttributeDomainSize", each)[0] for each in (mesh, bake))
    frame = g.add("GeometryNodeInputSceneTime")[1] - g.given("First Frame")
    part = g.math("FRACT", frame)
    # Whole-number arithmetic in floats is exact up to 2^24, which bounds the size of a bake.
    rows = [g.math(way, frame) * count for way in ("FLOOR", "CEIL")]

    def read(value: Socket, index: Any) -> Socket:
        early, late = (g.sample(bake, value, row + index) for row in rows)
        return early + (late - early) * part

    moved = g.move(mesh, read(g.position(), g.add("GeometryNodeInputIndex")[0]))
    # Between frames, as in motion blur, the curves bend away from the line that joins them.
    allowed = g.math("GREATER_THAN", part, 0) * 0.5 + _SAME
    is_same = g.math("COMPARE", read(g.named(attribute_names.CHECK), 0), check, allowed)
    is_within = g.math("GREATER_THAN", rows[0], -1) * g.math("LESS_THAN", rows[1], stored)
    return moved, is_same * is_within * g.given("Use Bake")


def _solve(g: GeometryBuilder) -> None:
    _add_pose_inputs(g)
    g.take("Steps", "Int", STEPS)
    anatomy = reference_anatomy()
    skull, rims = group("Skull", _skull), group("Lips and Lids", _lips_and_lids)
    with g.step("The jaw carries the flesh"):
        angle = g.given(label(JAW)) * anatomy.jaw.angle
        carried = g.turned(
            g.position(), _entry(g, attribute_names.HINGE), angle * g.named(attribute_names.ON_JAW)
        )
        mesh = g.store(g.place(g.given("Geometry"), carried), _CARRIED, g.position())
    with g.step("Muscles draw it over the skull, and it swells where it is squeezed"):
        slack = (g.given("Age") - tissue.Tissue.age) * tissue.SLACKENING
        firmness = (g.given("Stiffness") * (1 - slack)) ** 0.5
        mesh = g.move(mesh, g.use(group("Muscles", _muscles), _pose(g)) / firmness)
        mesh = g.use(skull, mesh, angle)
        area = g.mean_over("FACE", g.add("GeometryNodeInputMeshFaceArea")[0])
        thickening = g.named(attribute_names.AREA) / area - 1
        swelling = thickening.at_least(-tissue.MAX_SWELL).at_most(tissue.MAX_SWELL)
        mesh = g.move(mesh, g.named_vector(attribute_names.SWELL) * swelling)
    with g.step("The springs settle"):
        mesh = g.use(group("Springs", _springs), mesh, firmness, g.given("Steps"))
    with g.step("Contact"):
        shutting = [g.given(label(opening.drive)) for opening in anatomy.openings]
        mesh = g.use(skull, g.use(rims, mesh, *shutting), angle)
        g.give(g.use(rims, mesh, *(amount**tissue.GRIP for amount in shutting)))


def _entry(g: GeometryBuilder, table: str, number: int = 0) -> Socket:
    """Each head's bones are in its flesh, so that all heads share the nodes."""
    return g.sample(g.given("Geometry"), g.named_vector(table), number)


def contraction(g: GeometryBuilder, drive: str) -> Socket:
    amount = g.given(label(drive))
    for other in muscle_drives.OPPOSED.get(drive, ()):
        amount *= 1 - g.given(label(other))
    return amount


def _muscles(g: GeometryBuilder) -> None:
    _add_pose_inputs(g)
    pulled = {muscle.drive for muscle in reference_anatomy().muscles}
    with g.step("Each muscle's pull, times its contraction"):
        pulls = [
            g.named_vector(attribute_names.pull(d)) * contraction(g, d)
            for d in attribute_names.DRIVES
            if d in pulled
        ]
        g.give(total(pulls), "Pull")


def _springs(g: GeometryBuilder) -> None:
    g.take("Geometry", "Geometry")
    g.take("Firmness", default=1)
    g.take("Steps", "Int", STEPS)

    def toward_neighbours(stiffness: Socket, ends: Socket, here: Socket) -> Socket:
        """The sum, over a point's edges, of the stiffness times the way to the other end."""
        degree = g.add("GeometryNodeInputMeshVertexNeighbors")[0]
        both = g.mean_over("EDGE", stiffness * ends) - here * g.mean_over("EDGE", stiffness)
        return both * (degree * 2)

    with g.step("What stays the same in every step"):
        weight, hold = (
            g.named(attribute_names.WEIGHT) * g.given("Firmness"),
            g.named(attribute_names.HOLD),
        )
        carried = g.named_vector(_CARRIED)
        unsheared = toward_neighbours(weight * tissue.SHEAR, carried, carried)
        mesh = g.store(g.given("Geometry"), _BIAS, g.position() * hold - unsheared)
        degree = g.add("GeometryNodeInputMeshVertexNeighbors")[0]
        stiffest = tissue.SHEAR + tissue.STRETCH + tissue.STIFFEN
        diagonal = g.mean_over("EDGE", weight) * degree * stiffest + hold
        mesh = g.store(mesh, _EASE, g.math("DIVIDE", STRIDE, diagonal))
    first = g.new("GeometryNodeRepeatInput")
    with g.step("A spring pulls harder past its knee"):
        *_, one_end, other_end = g.add("GeometryNodeInputMeshEdgeVertices")
        length, rest = (other_end - one_end).length(), g.named(attribute_names.LENGTH)
        tension = (length - rest).at_least(0) * tissue.STRETCH
        tension += (length - rest * (1 + tissue.KNEE)).at_least(0) * tissue.STIFFEN
        weight = g.named(attribute_names.WEIGHT) * g.given("Firmness")
        stiffness = (tension / length + tissue.SHEAR) * weight
    with g.step("A Jacobi step, with momentum"):
        last = g.new("GeometryNodeRepeatOutput")
        first.pair_with_output(last)
        outputs = g.wire(first, g.given("Steps"), mesh)
        mesh = next(value for value in outputs if value.socket.type == "GEOMETRY")
        here = g.position()
        force = toward_neighbours(stiffness, here, here)
        force += g.named_vector(_BIAS) - here * g.named(attribute_names.HOLD)
        step = force * g.named(_EASE) + g.named_vector(_STEP) * MOMENTUM
        mesh = g.wire(last, g.move(g.store(mesh, _STEP, step), g.named_vector(_STEP)))[0]
    g.give(mesh)


def _skull(g: GeometryBuilder) -> None:
    g.take("Geometry", "Geometry")
    g.take("Jaw Angle")
    pushes = []
    with g.step("Each solid pushes out the flesh that has come too near"):
        for number, solid in enumerate(reference_anatomy().solids):
            size = _entry(g, attribute_names.SIZE, number).split()
            shape = (
                _entry(g, attribute_names.HINGE),
                _entry(g, attribute_names.CENTRE, number),
                *size,
            )
            angle = g.given("Jaw Angle") if solid.on_jaw else None
            pushes.append(g.use(group("Solid", _solid), *shape, angle, label=solid.name))
        g.give(g.move(g.given("Geometry"), total(pushes)))


def _solid(g: GeometryBuilder) -> None:
    g.take("Hinge", "Vector")
    g.take("Centre", "Vector")
    for name in ("Radius", "Half Height", "Rounding", "Jaw Angle"):
        g.take(name)
    anatomy = reference_anatomy()

    def from_core(point: Socket) -> Socket:
        local = point - g.given("Centre")
        flat, half = local * (1, 1, 0), g.given("Half Height")
        inside = flat * (g.given("Radius") / flat.length()).at_most(1)
        return local - inside - g.vector(0, 0, local.split()[2].at_most(half).at_least(half * -1))

    with g.step("How near this particle may come"):
        clear = from_core(g.named_vector(attribute_names.REST)).length() - g.given("Rounding")
        cushion, sunk = tissue.CUSHION_MM * anatomy.unit, clear.at_most(0)
        least = (clear.at_least(0) * tissue.SQUEEZE).at_most(cushion) + sunk - sunk * sunk / cushion
    with g.step("Push it back there"):
        angle = g.given("Jaw Angle")
        point = g.turned(g.position(), g.given("Hinge"), angle * -1)
        outward, least = from_core(point), least + g.given("Rounding")
        push = outward * (least / outward.length() - 1).at_least(0)
    with g.step("From right inside the cylinder, it leaves by the wall"):
        was, now = (
            (at - g.given("Centre")) * (1, 1, 0)
            for at in (g.named_vector(attribute_names.REST), point)
        )
        is_in = g.math("LESS_THAN", outward.length(), 1e-6 * anatomy.unit)
        is_in *= g.math("GREATER_THAN", was.length(), g.given("Radius")) * g.math(
            "GREATER_THAN", least, 0
        )
        push += now * (((least + g.given("Radius")) / now.length() - 1) * is_in)
        g.give(g.turned(push, None, angle), "Push")


def _lips_and_lids(g: GeometryBuilder) -> None:
    g.take("Geometry", "Geometry")
    openings = reference_anatomy().openings
    for opening in openings:
        g.take(f"Shut {opening.name}")

    def rim(columns: str, nearest: str) -> Socket:
        """The rim over or under each particle, at the height of its row nearest to the other."""
        mesh, column = g.given("Geometry"), g.add("GeometryNodeInputIndex")[0] * RIM_ROWS
        particles = (
            g.sample(mesh, g.named(attribute_names.RIM, "INT"), column + n) for n in range(RIM_ROWS)
        )
        outer, middle, inner = (g.sample(mesh, g.position(), n).split() for n in particles)
        height = g.math(nearest, g.math(nearest, outer[2], middle[2]), inner[2])
        edge, place = g.vector(middle[0], middle[1], height), g.named(columns)
        before, after = (g.sample(mesh, edge, g.math("FLOOR", place) + n) for n in (0, 1))
        return before + (after - before) * g.math("FRACT", place)

    with g.step("The upper rim"):
        upper = rim(attribute_names.UPPER, "MINIMUM")
    with g.step("The lower rim"):
        lower = rim(attribute_names.LOWER, "MAXIMUM")
    with g.step("Close the gap as far as is asked, and wholly if the rims have crossed"):
        gap, which = (
            upper - lower - g.named_vector(attribute_names.SHUT),
            g.named(attribute_names.OPENING, "INT"),
        )
        amounts = [
            g.math("COMPARE", which, number, 0.5) * g.given(f"Shut {opening.name}")
            for number, opening in enumerate(openings)
        ]
        x, y, z = (gap * total(amounts)).split()
        closing = g.vector(x, y, z.at_most(gap.split()[2]))
        g.give(g.move(g.given("Geometry"), closing * g.named(attribute_names.SHARE)))
