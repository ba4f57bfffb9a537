"""Fit the reference head's muscles to its sculpted shapes, and rewrite anatomy.json.

Only each muscle's ends, width, travel and bulge are fitted, and its ends are held near where they
were. Name channels to fit those alone.
"""

import json
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import optimize, sparse

from facetalk_addon.arrays import Floats
from facetalk_addon.face import matrices
from facetalk_addon.face.geometry import lengths, normals
from facetalk_addon.face.head.anatomy import MUSCLE_KEYS, Muscle, add_right_sides, reference_anatomy
from facetalk_addon.face.head.mesh import ASSETS, MeshPart, reference_head
from facetalk_addon.face.skin.flesh import Flesh, create_flesh
from facetalk_addon.face.skin.muscle_forces import muscle_pull
from facetalk_addon.face.skin.reference_flesh import cage, skin_from_particles
from facetalk_addon.face.skin.solver import Solver
from facetalk_addon.face.skin.tissue import SHEAR, STRETCH
from facetalk_addon.motion.channels import JAW, TONGUE_OUT, TUCK
from facetalk_addon.rigs import to_arkit

FILE = ASSETS / "anatomy.json"
# A channel is fitted in the pose in which it is most often seen.
POSES = {JAW: {JAW: 0.5}, TUCK: {TUCK: 1.0, JAW: 0.1}}
BY_EYE = ("blink_left",)  # Contact shuts the lids. These muscles only smooth the line they meet in.
LOOKS = {"look_up_left": "eyeLookUpLeft", "look_down_left": "eyeLookDownLeft"}
# The cost of a millimetre's change in: origin, insertion, width, travel, bulge.
CHANGE_COSTS = np.array([0.35] * 3 + [0.6] * 3 + [0.7, 0.4] + [0.9] * 3)
LEAST_WIDTH_MM = 4.5  # Narrower muscles would raise lumps.
SHAPE, GAP = 2.0, 7.0  # The weights of errors in edges and in the openings' gaps.
CORNEA = 1.6
TONGUE = (1, 0.85, 1.25)  # As sculpted, its tip would go through the lower lip.
ROUNDS = 3


def sculpted_offsets(part: MeshPart, pose: dict[str, float]) -> Floats:
    """Return the offsets that the shape keys give for a pose, in millimetres."""
    weights = to_arkit.weights({name: np.array([x]) for name, x in pose.items()}, 1)
    weights |= {shape: np.array([pose.get(drive, 0)]) for drive, shape in LOOKS.items()}
    return 1000 * np.sum([weights[s] * x for s, x in part.shapes.items() if s in weights], axis=0)


def parameters_of(muscle: Muscle) -> Floats:
    return np.r_[muscle.origin, muscle.insertion, muscle.width, muscle.travel, muscle.bulge]


def with_parameters(muscle: Muscle, values: Floats) -> Muscle:
    x = values.tolist()
    if not muscle.name.endswith(".L"):  # It lies on the midline.
        x[0] = x[8] = 0.0
        x[3] *= muscle.kind == "ring"
    origin, insertion, bulge = (x[0], x[1], x[2]), (x[3], x[4], x[5]), (x[8], x[9], x[10])
    return replace(muscle, origin=origin, insertion=insertion, width=x[6], travel=x[7], bulge=bulge)


def fit(
    muscles: list[Muscle],
    homes: list[Muscle],
    effect: Callable[[Muscle], Floats],
    wanted: Floats,
) -> list[Muscle]:
    """Return the muscles whose effects sum most nearly to `wanted`, held near their `homes`."""
    home = np.array([parameters_of(muscle) for muscle in homes])
    home[:, 7:] = 0  # Muscles that pull against each other should cost something.
    stay = np.tile(CHANGE_COSTS, len(muscles))

    def each(flat: Floats) -> list[tuple[Muscle, Floats]]:
        return list(zip(muscles, flat.reshape(home.shape), strict=True))

    def residuals(flat: Floats) -> Floats:
        total = np.sum([effect(with_parameters(m, x)) for m, x in each(flat)], axis=0)
        return np.r_[total - wanted, stay * (flat - home.ravel())]

    def jacobian(flat: Floats) -> Floats:
        columns = []
        for muscle, x in each(flat):
            here = effect(with_parameters(muscle, x))
            nudged = x + 0.01 * np.eye(len(x))
            columns += [(effect(with_parameters(muscle, y)) - here) / 0.01 for y in nudged]
        return np.r_[np.array(columns).T, np.diag(stay)]

    least = np.full(home.shape, -np.inf)
    least[:, 6] = LEAST_WIDTH_MM
    start = np.maximum([parameters_of(muscle) for muscle in muscles], least + 0.01).ravel()
    found = optimize.least_squares(residuals, start, jacobian, (least.ravel(), np.inf), max_nfev=12)
    return [with_parameters(muscle, x) for muscle, x in each(found.x)]


def total_pull(muscle: Muscle, points: Floats, side: Floats) -> Floats:
    """Return the pull of a muscle, with that of its right twin if the same drive works both."""
    same = [each for each in add_right_sides([muscle]) if each.drive == muscle.drive]
    return np.sum([muscle_pull(each, points, side) for each in same], axis=0)


def importance(flesh: Flesh) -> Floats:
    """Return each particle's weight in the fit: most on the rims, least inside the openings."""
    x, y, z = flesh.rest.T
    outward = np.c_[x, y + 60, 0.5 * (z - 290)]
    facing = np.einsum("ij,ij->i", normals(flesh.rest, flesh.quads), outward) / lengths(outward)
    weights = np.where((facing > -0.1) & (lengths(outward) > 50), 1.0, 0.15)
    weights[flesh.rims.table] = 3
    return weights


def error_matrix(flesh: Flesh) -> matrices.Sparse:
    """Return the matrix from the particles' errors to weighted errors of place, edges and gaps."""
    weights, net = importance(flesh), flesh.network
    of_edges = weights[net.edges].min(axis=1).clip(max=1.5) * np.sqrt(net.weights) * SHAPE
    along = matrices.incidence(net.edges, len(weights))
    across = []
    for opening in flesh.anatomy.openings:
        upper, lower = (
            np.searchsorted(flesh.vertices, rim[1]) for rim in (opening.upper, opening.lower)
        )
        under = np.abs(flesh.rest[upper, :1] - flesh.rest[lower, 0]).argmin(axis=1)
        across.append(GAP * matrices.incidence(np.c_[upper, lower[under]], len(weights)))
    return sparse.vstack([sparse.diags(weights), sparse.diags(of_edges) @ along, *across]).tocsr()


def fit_skin(flesh: Flesh, drive: str) -> Flesh:
    """Fit one drive's muscles by a linear model, which the real solver corrects in each round."""
    pose = POSES.get(drive, {drive: 1.0})
    target = sculpted_offsets(reference_head().parts["skin"], pose)[flesh.vertices]
    if drive.startswith("look_down"):  # The cornea passes under the lower lid, and must lift it.
        target[:, 1] += CORNEA * target[:, 2] * (flesh.side < 0)
    net, weights, shown = flesh.network, error_matrix(flesh), skin_from_particles()[flesh.vertices]
    springs = matrices.laplacian(net.edges, net.weights * (SHEAR + STRETCH / 2), len(flesh.rest))
    spread = matrices.factorize(springs + sparse.diags(net.ties))

    def effect(muscle: Muscle) -> Floats:
        pulled = total_pull(muscle, flesh.rest, flesh.side) * flesh.free[:, None] * pose[drive]
        return (weights @ (shown @ spread.solve(pulled))).ravel()

    def miss() -> Floats:
        return target - shown @ (Solver(flesh).settle(pose) - flesh.rest)

    muscles = homes = without_right_sides(flesh.anatomy.muscles, drive)
    for _ in range(ROUNDS):
        wanted = np.sum([effect(m) for m in muscles], axis=0) + (weights @ miss()).ravel()
        muscles = fit(muscles, homes, effect, wanted)
        new = {muscle.name: muscle for muscle in add_right_sides(muscles)}
        every = tuple(new.get(muscle.name, muscle) for muscle in flesh.anatomy.muscles)
        flesh = replace(flesh, anatomy=replace(flesh.anatomy, muscles=every))
    left = np.linalg.norm(weights @ miss()) / np.linalg.norm(weights @ target)
    print(f"{drive}: {left:.0%} of the sculpted move is missed", flush=True)
    return flesh


def fit_tongue(muscles: list[Muscle]) -> list[Muscle]:
    part = reference_head().parts["tongue"]
    points = 1000 * part.vertices.astype(float)
    drive = muscles[0].drive
    wanted = (sculpted_offsets(part, {drive: 1.0}) * (TONGUE if drive == TONGUE_OUT else 1)).ravel()
    side = np.zeros(len(points))
    return fit(muscles, muscles, lambda m: total_pull(m, points, side).ravel(), wanted)


def without_right_sides(muscles: tuple[Muscle, ...], drive: str | None = None) -> list[Muscle]:
    return [m for m in muscles if not m.name.endswith(".R") and drive in (None, m.drive)]


def write(muscles: list[Muscle], tongue: list[Muscle]) -> None:
    """Write anatomy.json with one muscle to a line, so that a change is easy to read."""

    def plain(muscle: Muscle) -> dict[str, Any]:
        items = MUSCLE_KEYS.to_plain(muscle).items()
        rounded = {k: x if isinstance(x, str) else (np.round(x, 2) + 0).tolist() for k, x in items}
        return {key: value for key, value in rounded.items() if key != "strength"}

    def block(value: Any) -> str:
        if isinstance(value, dict):
            return json.dumps(value)
        return "[\n" + ",\n".join(f"    {json.dumps(each)}" for each in value) + "\n  ]"

    data = json.loads(FILE.read_text(encoding="utf-8"))
    data |= {"muscles": list(map(plain, muscles)), "tongue": list(map(plain, tongue))}
    blocks = ",\n".join(f'  "{key}": {block(value)}' for key, value in data.items())
    FILE.write_text(f"{{\n{blocks}\n}}\n", encoding="utf-8")


def main(only: list[str]) -> None:
    anatomy = reference_anatomy().scaled(1000)
    points, quads = cage()
    flesh = create_flesh(1000 * points, quads, anatomy)
    for drive in dict.fromkeys(muscle.drive for muscle in without_right_sides(anatomy.muscles)):
        if (drive in only or not only) and drive not in BY_EYE:
            flesh = fit_skin(flesh, drive)
    tongue = []
    for drive in dict.fromkeys(muscle.drive for muscle in anatomy.tongue):
        muscles = without_right_sides(anatomy.tongue, drive)
        tongue += fit_tongue(muscles) if drive in only or not only else muscles
    write(without_right_sides(flesh.anatomy.muscles), tongue)


if __name__ == "__main__":
    main(sys.argv[1:])
