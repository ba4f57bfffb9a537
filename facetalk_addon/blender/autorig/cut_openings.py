"""Part fused lips and lids, and line what lies behind them. UVs, weights and shapes are kept."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import bmesh
import bpy
import numpy as np
from mathutils import Vector

from ...arrays import Bools, Floats
from ...face.autorig import interior
from ...face.autorig.rig_plan import RigPlan
from ...face.autorig.slits import NEAR, Slit
from ...face.geometry import transform_points
from ..head import materials

# Of an opening's width: how far from it, and the longest edge that may stay there.
_FINE = ((2.5, 0.5), (0.5, 0.16), (0.2, 0.1))
_SNAP = 0.2  # Of an edge. A cut nearer to its end goes through that, and leaves no sliver.
_APART_M, _SEAM_M = 3e-5, 3e-6
_ROLE = "facetalk_role"
_SKIN, _POUCH = 1, 2


@dataclass(frozen=True, eq=False)
class EditedMesh:
    mesh: bmesh.types.BMesh
    space: Floats  # From the mesh into the head's own.

    def at(self, verts: Iterable[bmesh.types.BMVert]) -> Floats:
        return transform_points(np.array([vert.co for vert in verts]).reshape(-1, 3), self.space)

    def local(self, point: Floats, w: float = 1) -> Vector:
        return Vector((np.linalg.inv(self.space) @ np.r_[point, w])[:3])

    def lift(self, vert: bmesh.types.BMVert, height: float) -> None:
        """In each shape key too: Blender does not always carry a move of the basis to them."""
        by = self.local(np.array([0, 0, height]), 0)
        vert.co += by
        for key in self.mesh.verts.layers.shape.values():
            vert[key] = vert[key] + by

    def near(
        self, slit: Slit, reach: float, among: Iterable[bmesh.types.BMVert] | None = None
    ) -> list[bmesh.types.BMVert]:
        role = self.mesh.verts.layers.float[_ROLE]
        skin = [vert for vert in (self.mesh.verts if among is None else among) if vert[role]]
        return [skin[n] for n in np.flatnonzero(slit.distance(self.at(skin)) < reach * slit.width)]


def cut(
    mesh: bpy.types.Mesh,
    space: Floats,
    plan: RigPlan,
    openings: Collection[int],
    is_skin: Bools,
    is_pouch: Bools,
) -> None:
    """`is_pouch` is the inside of a mouth or a socket, which gives way to a lining."""
    roles = (is_skin * _SKIN + is_pouch * (_POUCH - _SKIN)).astype(np.float32)
    mesh.attributes.new(_ROLE, "FLOAT", "POINT").data.foreach_set("value", roles)
    patient = EditedMesh(bmesh.new(), space)
    try:
        patient.mesh.from_mesh(mesh)
        role = patient.mesh.verts.layers.float[_ROLE]
        pouch = [vert for vert in patient.mesh.verts if vert[role] == _POUCH]
        bmesh.ops.delete(patient.mesh, geom=pouch, context="VERTS")
        for number in openings:
            slit = plan.fit.slits[number]
            _weld(patient, slit)
            if slit.is_fused or number in plan.emptied:
                _refine(patient, slit)
            if slit.is_fused:
                _split_slit(patient, slit)
            if number in plan.linings and (rim := _border(patient, slit)):
                clockwise = rim[::-1] if plan.fit.is_inside_out else rim
                _add_lining(patient, clockwise, plan.linings[number], mesh)
        patient.mesh.to_mesh(mesh)
    finally:
        patient.mesh.free()
    mesh.attributes.remove(mesh.attributes[_ROLE])
    mesh.update()


def _weld(patient: EditedMesh, slit: Slit) -> None:
    border = patient.near(slit, _FINE[0][0] + 1, (v for v in patient.mesh.verts if v.is_boundary))
    bmesh.ops.remove_doubles(
        patient.mesh, verts=border, dist=patient.local(np.array([_SEAM_M, 0, 0]), 0).length
    )


def _refine(patient: EditedMesh, slit: Slit) -> None:
    """A coarse mesh has too few vertices to bend as lips do."""
    unit = patient.local(np.array([slit.width, 0, 0]), 0).length
    verts = patient.near(slit, _FINE[0][0])
    for reach, longest in (each for each in _FINE for _ in range(3)):
        verts = patient.near(slit, reach + longest, verts)
        edges = dict.fromkeys(edge for vert in verts for edge in vert.link_edges)
        if long := [edge for edge in edges if edge.calc_length() > longest * unit]:
            bmesh.ops.subdivide_edges(patient.mesh, edges=long, cuts=1, use_grid_fill=True)
            ngons = [face for face in patient.mesh.faces if len(face.verts) > 4]
            bmesh.ops.triangulate(patient.mesh, faces=ngons)
            verts = patient.near(slit, reach + longest)


def _split_slit(patient: EditedMesh, slit: Slit) -> None:
    cuts = [_cut(patient, slit, edge) for edge in (slit.upper, slit.lower)[: 2 - slit.is_shut]]
    faces = list(dict.fromkeys(f for vert in patient.near(slit, NEAR) for f in vert.link_faces))
    middles = transform_points(
        np.array([face.calc_center_median() for face in faces]), patient.space
    )
    upper, lower = slit.edges_at(middles)
    if not slit.is_shut:
        inside = [
            faces[n] for n in np.flatnonzero((middles[:, 2] < upper) & (middles[:, 2] > lower))
        ]
        bmesh.ops.delete(patient.mesh, geom=inside, context="FACES")
        return
    side = dict(zip(faces, np.sign(middles[:, 2] - upper), strict=True))
    edges = dict.fromkeys(e for v in cuts[0] for e in v.link_edges if e.other_vert(v) in cuts[0])
    seam = [edge for edge in edges if len({side.get(face) for face in edge.link_faces}) == 2]
    parted = bmesh.ops.split_edges(patient.mesh, edges=seam)["edges"]
    for vert in {vert for edge in parted for vert in edge.verts}:
        way = np.mean([side.get(face, 0) for face in vert.link_faces])
        patient.lift(vert, way * _APART_M)


def _cut(patient: EditedMesh, slit: Slit, line: Floats) -> dict[bmesh.types.BMVert, None]:
    """Give the skin a chain of edges along a line, and return its vertices."""
    verts = patient.near(slit, NEAR)
    faces = dict.fromkeys(face for vert in verts for face in vert.link_faces)
    bmesh.ops.triangulate(patient.mesh, faces=list(faces))
    points = patient.at(verts)
    above = dict(zip(verts, points[:, 2] - np.interp(points[:, 0], slit.x, line), strict=True))
    across, crossings = dict(zip(verts, points[:, 0], strict=True)), []
    chain: dict[bmesh.types.BMVert, None] = {}
    for edge in dict.fromkeys(edge for vert in verts for edge in vert.link_edges):
        a, b = edge.verts
        if a in above and b in above and (above[a] > 0) != (above[b] > 0):
            share = above[a] / (above[a] - above[b])
            if slit.x[0] <= across[a] + share * (across[b] - across[a]) <= slit.x[-1]:
                crossings.append((edge, a, b, share))
                if min(share, 1 - share) < _SNAP:
                    chain[a if share < 0.5 else b] = None
    for vert in chain:
        patient.lift(vert, -above[vert])
    for edge, a, b, share in crossings:
        if a not in chain and b not in chain:
            chain[bmesh.utils.edge_split(edge, a, share)[1]] = None
    bmesh.ops.connect_verts(patient.mesh, verts=list(chain))
    return chain


def _border(patient: EditedMesh, slit: Slit) -> list[bmesh.types.BMVert]:
    """The loop of open edges round the opening, if it has one. It runs as its faces do."""
    near = patient.near(slit, NEAR, (vert for vert in patient.mesh.verts if vert.is_boundary))
    starts = (corner for vert in near for corner in vert.link_loops if corner.edge.is_boundary)
    walked: set[bmesh.types.BMEdge] = set()
    loops = []
    for corner in starts:
        loop = []
        while corner and corner.edge not in walked:
            walked.add(corner.edge)
            loop.append(corner.vert)
            onward = corner.link_loop_next.vert.link_loops
            corner = next((c for c in onward if c.edge.is_boundary and c.edge not in walked), None)
        if len(loop) > 3 and 0.6 < np.ptp(patient.at(loop)[:, 0]) / slit.width < 2.5:
            loops.append(loop)
    return max(loops, key=len, default=[])


def _lining_slot(mesh: bpy.types.Mesh) -> int:
    if not mesh.materials:
        mesh.materials.append(None)
    if not (mesh.materials[-1] and mesh.materials[-1].name.startswith("FaceTalk Lining")):
        mesh.materials.append(materials.new_material("lining"))
    return len(mesh.materials) - 1


def _add_lining(
    patient: EditedMesh,
    rim: list[bmesh.types.BMVert],
    lining: interior.Lining,
    mesh: bpy.types.Mesh,
) -> None:
    made, layers, slot = patient.mesh, patient.mesh.loops.layers.uv, _lining_slot(mesh)
    shown = next((layer.name for layer in mesh.uv_layers if layer.active_render), None)
    uv = layers.get(shown or "UVMap") or layers.new("UVMap")
    verts = [made.verts.new(patient.local(point), rim[0]) for point in lining.points]
    for vert in verts:
        for key in made.verts.layers.shape.values():
            vert[key] = vert.co
    uvs = dict(
        zip((verts[n] for n in lining.quads.ravel()), lining.uvs.reshape(-1, 2), strict=True)
    )
    both = rim + [verts[n] for n in lining.loop]
    strip = [
        [both[n] for n in t]
        for t in interior.bridge_loops(patient.at(rim), lining.points[lining.loop])
    ]
    polygons = [
        ([verts[n] for n in quad], its) for quad, its in zip(lining.quads, lining.uvs, strict=True)
    ]
    polygons += [(corners, [uvs[corners[1]]] * 3) for corners in strip]
    for corners, places in polygons:
        if len(set(corners)) == len(corners) and not made.faces.get(corners):
            face = made.faces.new(corners)
            face.material_index, face.smooth = slot, True
            for loop, place in zip(face.loops, places, strict=True):
                loop[uv].uv = place
