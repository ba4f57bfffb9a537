"""The skin's solver as geometry nodes. It keeps no state, so frames can come in any order."""

from typing import cast

import bpy

from ...face.head.anatomy import RIM_ROWS, reference_anatomy
from ...face.skin import muscle_drives, tissue
from ...motion.channels import JAW
from . import attribute_names as names
from .attribute_names import label
from .node_builder import GeometryBuilder, Operand, Socket, group, total

STEPS, MOMENTUM, STRIDE = 14, 0.55, 1.3
_CARRIED, _STEP, _EASE, _BIAS = "carried", "step", "ease", "bias"
_CHECKSUM_TOLERANCE = 5e-4  # For rounding in a bake's sum of the inputs.


def solver() -> bpy.types.NodeTree:
    """Return the node group of the flesh's modifier, which mirrors `face/skin/solver.py`."""
    return group("Flesh", _flesh, modifier=True)


def _add_pose_inputs(g: GeometryBuilder) -> None:
    g.add_inputs("Geometry", kind="Geometry")
    g.add_inputs(*map(label, names.DRIVES))
    g.add_inputs("Stiffness", default=tissue.Tissue.stiffness)
    g.add_inputs("Age", default=tissue.Tissue.age)


def _pose_inputs(g: GeometryBuilder) -> dict[str, Socket]:
    inputs = g.add("NodeGroupInput")
    wanted = ("Geometry", *map(label, names.DRIVES), "Stiffness", "Age")
    return {value.socket.name: value for value in inputs if value.socket.name in wanted}


def _flesh(g: GeometryBuilder) -> None:
    """Build the modifier's group, which solves each frame or reads it from the bake."""
    _add_pose_inputs(g)
    g.add_inputs("Steps", kind="Int", default=STEPS)
    g.add_inputs("Use Bake", kind="Bool")
    g.add_inputs("Bake", kind="Object")
    g.add_inputs("First Frame", kind="Int")
    with g.step("Solve this frame"):
        pose = _pose_inputs(g)
        live = g.use(group("Solve", _solve), pose, {"Steps": g.input("Steps")})
        check = g.use(group("Sum of Inputs", _sum_of_inputs), pose)
    with g.step("Or read it from the bake, if that was made from the same pose"):
        baked, is_valid = _read_bake(g, check)
        mesh = g.add("GeometryNodeSwitch", is_valid, live, baked, input_type="GEOMETRY")[0]
    with g.step("For the skin and lashes to follow"):
        g.output(g.store(mesh, names.MOVE, g.position() - g.named_vector(names.REST)))


def _sum_of_inputs(g: GeometryBuilder) -> None:
    _add_pose_inputs(g)
    signature = g.sample(g.input("Geometry"), g.named(names.SIGNATURE), 0)
    inputs = (*names.DRIVES, "stiffness", "age")
    terms = [g.input(label(name)) * names.check_weight(name) for name in inputs]
    g.output(total([signature, *terms]), "Sum")


def _read_bake(g: GeometryBuilder, check: Socket) -> tuple[Socket, Socket]:
    """Return the flesh as baked for this frame, and whether the bake matches the checksum."""
    mesh, bake = g.input("Geometry"), g.mesh_of(g.input("Bake"))
    count, stored = (g.add("GeometryNodeAttributeDomainSize", each)[0] for each in (mesh, bake))
    frame = g.add("GeometryNodeInputSceneTime")[1] - g.input("First Frame")
    part = g.math("FRACT", frame)
    # Whole-number arithmetic in floats is exact up to 2^24, which bounds the size of a bake.
    rows = [g.math(way, frame) * count for way in ("FLOOR", "CEIL")]

    def read(value: Socket, index: Operand) -> Socket:
        early, late = (g.sample(bake, value, row + index) for row in rows)
        return early + (late - early) * part

    moved = g.move(mesh, read(g.position(), g.add("GeometryNodeInputIndex")[0]))
    # Between frames, as in motion blur, the curves bend away from the line that joins them.
    allowed = g.math("GREATER_THAN", part, 0) * 0.5 + _CHECKSUM_TOLERANCE
    is_same = g.math("COMPARE", read(g.named(names.CHECK), 0), check, allowed)
    is_within = g.math("GREATER_THAN", rows[0], -1) * g.math("LESS_THAN", rows[1], stored)
    return moved, is_same * is_within * g.input("Use Bake")


def _solve(g: GeometryBuilder) -> None:
    """Build the group that poses the flesh: jaw, muscles, springs and then contact."""
    _add_pose_inputs(g)
    g.add_inputs("Steps", kind="Int", default=STEPS)
    anatomy = reference_anatomy()
    skull, rims = group("Skull", _skull), group("Lips and Lids", _lips_and_lids)
    with g.step("The jaw carries the flesh"):
        angle = g.input(label(JAW)) * anatomy.jaw.angle
        carried = g.rotate_x(g.position(), _row(g, names.HINGE), angle * g.named(names.ON_JAW))
        mesh = g.store(g.place(g.input("Geometry"), carried), _CARRIED, g.position())
    with g.step("Muscles draw it over the skull, and it swells where it is squeezed"):
        slack = (g.input("Age") - tissue.Tissue.age) * tissue.SLACKENING
        firmness = (g.input("Stiffness") * (1 - slack)) ** 0.5
        mesh = g.move(mesh, g.use(group("Muscles", _muscles), _pose_inputs(g)) / firmness)
        mesh = g.use(skull, mesh, angle)
        area = g.mean_over("FACE", g.add("GeometryNodeInputMeshFaceArea")[0])
        thickening = g.named(names.AREA) / area - 1
        swelling = thickening.at_least(-tissue.MAX_SWELL).at_most(tissue.MAX_SWELL)
        mesh = g.move(mesh, g.named_vector(names.SWELL) * swelling)
    with g.step("The springs settle"):
        mesh = g.use(group("Springs", _springs), mesh, firmness, g.input("Steps"))
    with g.step("Contact"):
        shutting = [g.input(label(opening.drive)) for opening in anatomy.openings]
        mesh = g.use(skull, g.use(rims, mesh, *shutting), angle)
        g.output(g.use(rims, mesh, *(amount**tissue.GRIP for amount in shutting)))


def _row(g: GeometryBuilder, table: str, number: int = 0) -> Socket:
    """Return a row of a table that is stored in the flesh, so all heads can share the nodes."""
    return g.sample(g.input("Geometry"), g.named_vector(table), number)


def pull_of(g: GeometryBuilder, drive: str) -> Socket:
    """Return a drive's displacement: its pull, times its contraction less any that opposes it."""
    pull, amount = g.named_vector(names.pull(drive)), g.input(label(drive))
    for other in muscle_drives.OPPOSED.get(drive, ()):
        amount *= 1 - g.input(label(other))
    return pull * amount


def _muscles(g: GeometryBuilder) -> None:
    _add_pose_inputs(g)
    pulled = {muscle.drive for muscle in reference_anatomy().muscles}
    with g.step("Each muscle's pull, times its contraction"):
        pulls = [pull_of(g, drive) for drive in names.DRIVES if drive in pulled]
        g.output(total(pulls), "Pull")


def _springs(g: GeometryBuilder) -> None:
    """Build the group that relaxes the springs between particles by Jacobi steps."""
    g.add_inputs("Geometry", kind="Geometry")
    g.add_inputs("Firmness", default=1)
    g.add_inputs("Steps", kind="Int", default=STEPS)

    def toward_neighbours(stiffness: Socket, ends: Socket, here: Socket) -> Socket:
        """Sum, over a point's edges, the stiffness times the vector to the other end."""
        degree = g.add("GeometryNodeInputMeshVertexNeighbors")[0]
        both = g.mean_over("EDGE", stiffness * ends) - here * g.mean_over("EDGE", stiffness)
        return both * (degree * 2)

    with g.step("What stays the same in every step"):
        weight, hold = g.named(names.WEIGHT) * g.input("Firmness"), g.named(names.HOLD)
        carried = g.named_vector(_CARRIED)
        unsheared = toward_neighbours(weight * tissue.SHEAR, carried, carried)
        mesh = g.store(g.input("Geometry"), _BIAS, g.position() * hold - unsheared)
        degree = g.add("GeometryNodeInputMeshVertexNeighbors")[0]
        stiffest = tissue.SHEAR + tissue.STRETCH + tissue.STIFFEN
        diagonal = g.mean_over("EDGE", weight) * degree * stiffest + hold
        mesh = g.store(mesh, _EASE, g.math("DIVIDE", STRIDE, diagonal))
    first = cast(bpy.types.GeometryNodeRepeatInput, g.new("GeometryNodeRepeatInput"))
    with g.step("A spring pulls harder past its knee"):
        *_, one_end, other_end = g.add("GeometryNodeInputMeshEdgeVertices")
        length, rest = (other_end - one_end).length(), g.named(names.LENGTH)
        tension = (length - rest).at_least(0) * tissue.STRETCH
        tension += (length - rest * (1 + tissue.KNEE)).at_least(0) * tissue.STIFFEN
        weight = g.named(names.WEIGHT) * g.input("Firmness")
        stiffness = (tension / length + tissue.SHEAR) * weight
    with g.step("A Jacobi step, with momentum"):
        last = g.new("GeometryNodeRepeatOutput")
        first.pair_with_output(cast(bpy.types.GeometryNode, last))
        outputs = g.wire(first, g.input("Steps"), mesh)
        mesh = next(value for value in outputs if value.socket.type == "GEOMETRY")
        here = g.position()
        force = toward_neighbours(stiffness, here, here)
        force += g.named_vector(_BIAS) - here * g.named(names.HOLD)
        step = force * g.named(_EASE) + g.named_vector(_STEP) * MOMENTUM
        mesh = g.wire(last, g.move(g.store(mesh, _STEP, step), g.named_vector(_STEP)))[0]
    g.output(mesh)


def _skull(g: GeometryBuilder) -> None:
    """Build the group that keeps the flesh out of the eyeballs, teeth and bones."""
    g.add_inputs("Geometry", kind="Geometry")
    g.add_inputs("Jaw Angle")
    pushes = []
    with g.step("Each solid pushes out the flesh that has come too near"):
        for number, solid in enumerate(reference_anatomy().solids):
            size = _row(g, names.SIZE, number).split()
            shape = _row(g, names.HINGE), _row(g, names.CENTRE, number), *size
            angle = g.input("Jaw Angle") if solid.on_jaw else None
            pushes.append(g.use(group("Solid", _solid), *shape, angle, label=solid.name))
        g.output(g.move(g.input("Geometry"), total(pushes)))


def _solid(g: GeometryBuilder) -> None:
    """Build the group that pushes a particle out of one rounded cylinder."""
    g.add_inputs("Hinge", "Centre", kind="Vector")
    g.add_inputs("Radius", "Half Height", "Rounding", "Jaw Angle")
    anatomy = reference_anatomy()

    def from_core(point: Socket) -> Socket:
        local = point - g.input("Centre")
        flat, half = local * (1, 1, 0), g.input("Half Height")
        inside = flat * (g.input("Radius") / flat.length()).at_most(1)
        return local - inside - g.vector(0, 0, local.split()[2].at_most(half).at_least(half * -1))

    with g.step("How near this particle may come"):
        clear = from_core(g.named_vector(names.REST)).length() - g.input("Rounding")
        cushion, sunk = tissue.CUSHION_MM * anatomy.unit, clear.at_most(0)
        least = (clear.at_least(0) * tissue.SQUEEZE).at_most(cushion) + sunk - sunk * sunk / cushion
    with g.step("Push it back there"):
        angle = g.input("Jaw Angle")
        point = g.rotate_x(g.position(), g.input("Hinge"), angle * -1)
        outward, least = from_core(point), least + g.input("Rounding")
        push = outward * (least / outward.length() - 1).at_least(0)
    with g.step("From right inside the cylinder, it leaves by the wall"):
        places = g.named_vector(names.REST), point
        was, now = ((at - g.input("Centre")) * (1, 1, 0) for at in places)
        is_in = g.math("LESS_THAN", outward.length(), 1e-6 * anatomy.unit)
        was_outside = g.math("GREATER_THAN", was.length(), g.input("Radius"))
        is_in *= was_outside * g.math("GREATER_THAN", least, 0)
        push += now * (((least + g.input("Radius")) / now.length() - 1) * is_in)
        g.output(g.rotate_x(push, None, angle), "Push")


def _lips_and_lids(g: GeometryBuilder) -> None:
    """Build the group that shuts the lips and lids, and keeps them from crossing."""
    g.add_inputs("Geometry", kind="Geometry")
    shutting = [f"Shut {opening.name}" for opening in reference_anatomy().openings]
    g.add_inputs(*shutting)

    def rim(columns: str, nearest: str) -> Socket:
        """Return the rim over or under each particle, at its nearest to the other rim."""
        mesh, column = g.input("Geometry"), g.add("GeometryNodeInputIndex")[0] * RIM_ROWS
        particles = (g.sample(mesh, g.named(names.RIM, "INT"), column + n) for n in range(RIM_ROWS))
        outer, middle, inner = (g.sample(mesh, g.position(), n).split() for n in particles)
        height = g.math(nearest, g.math(nearest, outer[2], middle[2]), inner[2])
        edge, place = g.vector(middle[0], middle[1], height), g.named(columns)
        before, after = (g.sample(mesh, edge, g.math("FLOOR", place) + n) for n in (0, 1))
        return before + (after - before) * g.math("FRACT", place)

    with g.step("The upper rim"):
        upper = rim(names.UPPER, "MINIMUM")
    with g.step("The lower rim"):
        lower = rim(names.LOWER, "MAXIMUM")
    with g.step("Close the gap as far as is asked, and wholly if the rims have crossed"):
        gap, which = upper - lower - g.named_vector(names.SHUT), g.named(names.OPENING, "INT")
        amounts = [g.math("COMPARE", which, n, 0.5) * g.input(s) for n, s in enumerate(shutting)]
        x, y, z = (gap * total(amounts)).split()
        closing = g.vector(x, y, z.at_most(gap.split()[2]))
        g.output(g.move(g.input("Geometry"), closing * g.named(names.SHARE)))
