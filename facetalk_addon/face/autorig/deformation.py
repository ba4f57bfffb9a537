"""How each vertex of a head moves, once its openings are parted."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage, sparse

from ...arrays import Bools, Floats, Ints
from ..geometry import lengths
from ..head.mesh import reference_head
from ..matrices import Sparse, weighted_sums
from ..skin.reference_flesh import Binding, cage, reference_flesh
from ..skin.solver import Solver
from . import bind_to_cage, blend_shapes, islands
from .rig_plan import EYE_BONES, EYES, MOUTH, RigPlan
from .slits import Slit
from .triangles import TriangleMesh
from .wrap_cage import BLINKS

_DEEPEST_CAP = 0.5  # Of its radius. An eyeball no deeper is a cap, which would turn out of sight.
_NOWHERE = (0, 1, 0)  # Behind the head, where no wrinkle is.
_COVER = 0.02  # Of an eye's width: how far in front of it a shut lid is.
_STILL_M = 2e-5


@dataclass(frozen=True, eq=False)
class Deformation:
    """A mesh's binding to the cage, jaw and eyes, which gives its shape keys and weights."""

    plan: RigPlan
    rest: Floats
    on_cage: Sparse  # Every vertex has a place on it,
    is_flesh: Bools  # but only these follow it.
    on_jaw: Floats
    eye: Ints  # The opening whose bone turns it, or 0.
    over_eyes: Floats  # For each eye, how far forward it must also come in a blink.

    def subset(self, vertices: Ints) -> "Deformation":
        return replace(self, **{k: x[vertices] for k, x in vars(self).items() if k != "plan"})

    def shape(self, name: str) -> Floats:
        """Return each vertex's offset in the named shape key."""
        moves = np.zeros_like(self.rest)
        if name in self.plan.shapes:
            moves += (self.on_cage @ self.plan.shapes[name]) * self.is_flesh[:, None]
        if name.startswith("jaw") and self.on_jaw.any():
            rigid = blend_shapes.rigid_jaw_shapes(self.plan.form, self.rest)
            moves += rigid[name] * self.on_jaw[:, None]
        if name in BLINKS[1:]:
            moves[:, 1] -= self.over_eyes[:, BLINKS.index(name) - 1]
        return moves * (lengths(moves) > _STILL_M)[:, None]

    def blink_corrections(self) -> dict[str, Floats]:
        """Return, for each blink channel, the offsets from the simulated blink to the sculpted."""
        flesh, found = self.plan.form.flesh, {}
        solver, moves = Solver(flesh), np.zeros_like(self.plan.form.cage)
        for name, eye in zip(BLINKS[1:], flesh.anatomy.openings[1:], strict=True):
            moves[flesh.vertices] = solver.settle({eye.drive: 1}) - solver.settle({})
            found[eye.drive] = self.shape(name) - (self.on_cage @ moves) * self.is_flesh[:, None]
        return found

    def bones(self) -> dict[str, Floats]:
        """Return each bone's vertex weights."""
        count, is_inside = len(cage()[0]), (self.eye > 0) | (self.on_jaw > 0)
        found = {
            name: np.where(is_inside, name == "head", self.on_cage @ weights[:count])
            for name, weights in reference_head().parts["skin"].weights.items()
        }
        found["head"] = found["head"] * (self.eye == 0)
        found |= {name: self.eye == n for n, name in zip(EYES, EYE_BONES, strict=True)}
        return {name: np.round(weights * 1.0, 2) for name, weights in found.items()}

    def reference_positions(self) -> Floats:
        """Return where each vertex lies on the reference head."""
        return np.where(self.is_flesh[:, None], self.on_cage @ cage()[0], _NOWHERE)

    def flesh_binding(self) -> Binding:
        """Return the mesh's binding to the particles of the skin simulation."""
        flesh = reference_flesh()
        particle = np.full(len(cage()[0]), -1)
        particle[flesh.vertices] = np.where(flesh.free > 0, np.arange(len(flesh.vertices)), -1)
        columns, weights = bind_to_cage.strongest_weights(self.on_cage)
        moves = (particle[columns] >= 0) & self.is_flesh[:, None]
        return Binding(np.maximum(particle[columns], 0), weights * moves)


def bind_mesh(surface: TriangleMesh, plan: RigPlan) -> Deformation:
    """Bind each vertex of a head to the cage, the jaw or an eye."""
    fit = plan.fit
    surface, into = surface.transform(fit.space).weld()
    is_skin = islands.find_skin(surface, fit.landmarks)
    eye, taken, balls = np.zeros(len(is_skin), int), is_skin.copy(), {}
    for n, ball in zip(EYES, fit.eyeballs, strict=True):
        is_ball = islands.find_eyeball(surface, is_skin, fit.slits[n])
        if ball is not None and is_ball.any():
            eye[is_ball] = n * (np.ptp(surface.points[is_ball, 1]) > _DEEPEST_CAP * ball[3])
            taken |= is_ball
            balls[n] = surface.subset(is_ball)
    on_jaw = islands.jaw_weights(surface, taken, fit.slits[MOUTH])
    taken |= ~np.isnan(on_jaw)
    is_flesh = is_skin | islands.find_attached(surface, taken, bind_to_cage.smooth_cage(fit.cage))
    side = bind_to_cage.vertex_sides(surface, is_skin, fit.slits)
    on_cage = _bind_linings(bind_to_cage.cage_weights(surface, side, fit), surface, plan)
    rest = surface.points + (on_cage @ (plan.form.cage - fit.cage)) * is_flesh[:, None]
    over_eyes = np.zeros((len(rest), len(EYES)))
    for n, own in balls.items():
        shut = rest + (on_cage @ plan.shapes[BLINKS[n]]) * is_flesh[:, None]
        over_eyes[:, n - 1] = _lid_clearance(surface, is_skin, shut, own, fit.slits[n])
    welded = Deformation(plan, rest, on_cage, is_flesh, np.nan_to_num(on_jaw), eye, over_eyes)
    return welded.subset(into)


def _bind_linings(weights: Sparse, surface: TriangleMesh, plan: RigPlan) -> Sparse:
    """Rebind each vertex of an added lining to the one cage vertex that it was copied from."""
    own = np.full(len(surface.points), -1)
    for lining in plan.linings.values():
        nearest = surface.nearest_vertices(lining.points)
        is_it = lengths(surface.points[nearest] - lining.points) < _STILL_M
        own[nearest[is_it]] = lining.vertices[is_it]
    column = own[:, None]
    alone = weighted_sums(np.maximum(column, 0), (column >= 0) * 1.0, len(cage()[0]))
    return (sparse.diags((own < 0) * 1.0) @ weights + alone).tocsr()


def _lid_clearance(
    surface: TriangleMesh, is_skin: Bools, shut: Floats, ball: TriangleMesh, slit: Slit
) -> Floats:
    """Return how far each vertex of a shut lid must come forward to cover the eyeball."""
    of_ball, of_skin = slit.render(ball), slit.render(surface.subset(is_skin))
    front = np.nan_to_num(of_ball.interpolate(ball.points[:, 1]), nan=np.inf)
    # A flat face between two vertices must clear it too.
    spans = surface.adjacency[is_skin & (slit.distance(surface.points) < 0.2 * slit.width)].data
    front = ndimage.minimum_filter(front, int(np.median(spans) / of_ball.pixel) + 1)
    depth = of_skin.sample(of_skin.depth, of_skin.to_pixels(surface.points))
    is_outer = is_skin & (surface.points[:, 1] < depth + _COVER * slit.width)
    is_moved = lengths(shut - surface.points) > _COVER * slit.width
    deficit = shut[:, 1] - of_ball.sample(front, of_ball.to_pixels(shut)) + _COVER * slit.width
    is_lid = is_outer & is_moved & (slit.distance(shut) < 0.4 * slit.width)
    found = np.maximum(deficit, 0) * is_lid
    for _ in range(2):
        found = np.maximum(found, surface.local_mean @ found)
    return found
