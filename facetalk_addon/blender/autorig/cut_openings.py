"""Part fused lips and lids, and line what lies behind them. UVs, weights and shapes are kept."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import chain, compress

import bmesh
import bpy
import numpy as np
from bmesh.types import BMEdge, BMesh, BMLoop, BMVert
from mathutils import Vector

from ...arrays import Bools, Floats
from ...face.autorig import interior
from ...face.autorig.rig_plan import RigPlan
from ...face.autorig.slits import NEAR, Slit
from ...face.geometry import transform_points
from ..head import materials
from ..skin.objects import put_attribute

_REACH = 2.5  # How far from an opening the mesh is changed, in its widths.
# Pairs of a distance from an opening and the longest edge allowed there, in widths of the opening.
_REFINEMENTS = ((_REACH, 0.5), (0.5, 0.16), (0.2, 0.1))
_SNAP_SHARE = 0.2  # Of an edge. A cut nearer to its end goes through that, and leaves no sliver.
_APART_M, _SEAM_M = 3e-5, 3e-6  # How far cut edges are parted, and how near a seam's are.
_ROLE = "facetalk_role"
_SKIN, _POUCH = 1, 2


@dataclass(frozen=True, eq=False)
class EditedMesh:
    """A BMesh that is measured and moved in the head's space."""

    bm: BMesh
    space: Floats  # From the mesh into the head's own.

    def points(self, verts: Iterable[BMVert]) -> Floats:
        return transform_points(np.array([vert.co for vert in verts]).reshape(-1, 3), self.space)

    def local(self, point: Floats, w: float = 1) -> Vector:
        """Return a point of the head's space in the mesh's own, or a direction if `w` is 0."""
        return Vector((np.linalg.inv(self.space) @ np.r_[point, w])[:3])

    def local_length(self, metres: float) -> float:
        return self.local(np.array([metres, 0, 0]), 0).length

    def lift(self, vert: BMVert, height: float) -> None:
        """Raise a vertex, in each shape key too: Blender does not always carry the move there."""
        by = self.local(np.array([0, 0, height]), 0)
        vert.co += by
        for key in self.bm.verts.layers.shape.values():
            vert[key] = vert[key] + by

    def near(self, slit: Slit, reach: float, among: Iterable[BMVert] | None = None) -> list[BMVert]:
        """Return the skin's vertices that are within `reach` times its width of a slit."""
        role = self.bm.verts.layers.float.get(_ROLE)
        skin = [vert for vert in (self.bm.verts if among is None else among) if vert[role]]
        return list(compress(skin, slit.distance(self.points(skin)) < reach * slit.width))


def cut(
    mesh: bpy.types.Mesh,
    space: Floats,
    plan: RigPlan,
    openings: Collection[int],
    is_skin: Bools,
    is_pouch: Bools,
) -> None:
    """Cut and line a mesh's openings, and delete pouches: old insides of the mouth and sockets."""
    put_attribute(mesh, _ROLE, (is_skin * _SKIN + is_pouch * (_POUCH - _SKIN)).astype(float))
    edited = EditedMesh(bmesh.new(), space)
    try:
        edited.bm.from_mesh(mesh)
        role = edited.bm.verts.layers.float.get(_ROLE)
        pouch = [vert for vert in edited.bm.verts if vert[role] == _POUCH]
        bmesh.ops.delete(edited.bm, geom=pouch, context="VERTS")
        for number in openings:
            slit = plan.fit.slits[number]
            _weld(edited, slit)
            if slit.is_fused or number in plan.emptied:
                _refine(edited, slit)
            if slit.is_fused:
                _split_slit(edited, slit)
            if number in plan.linings and (rim := _rim(edited, slit)):
                clockwise = rim[::-1] if plan.fit.is_inside_out else rim
                _add_lining(edited, clockwise, plan.linings[number], mesh)
        edited.bm.to_mesh(mesh)
    finally:
        edited.bm.free()
    mesh.attributes.remove(mesh.attributes[_ROLE])
    mesh.update()


def _weld(edited: EditedMesh, slit: Slit) -> None:
    """Merge the doubled vertices of seams near a slit."""
    border = edited.near(slit, _REACH + 1, (vert for vert in edited.bm.verts if vert.is_boundary))
    bmesh.ops.remove_doubles(edited.bm, verts=border, dist=edited.local_length(_SEAM_M))


def _refine(edited: EditedMesh, slit: Slit) -> None:
    """Subdivide the edges near a slit, since a coarse mesh cannot bend as lips do."""
    unit = edited.local_length(slit.width)
    verts = edited.near(slit, _REACH)
    for reach, longest in (each for each in _REFINEMENTS for _ in range(3)):
        verts = edited.near(slit, reach + longest, verts)
        edges = dict.fromkeys(edge for vert in verts for edge in vert.link_edges)
        if long := [edge for edge in edges if edge.calc_length() > longest * unit]:
            bmesh.ops.subdivide_edges(edited.bm, edges=long, cuts=1, use_grid_fill=True)
            ngons = [face for face in edited.bm.faces if len(face.verts) > 4]
            bmesh.ops.triangulate(edited.bm, faces=ngons)
            verts = edited.near(slit, reach + longest)


def _split_slit(edited: EditedMesh, slit: Slit) -> None:
    """Open a fused slit: delete the faces between its edges, or split them apart if it is shut."""
    cuts = [_cut_along(edited, slit, edge) for edge in (slit.upper, slit.lower)[: 2 - slit.is_shut]]
    faces = list(dict.fromkeys(f for vert in edited.near(slit, NEAR) for f in vert.link_faces))
    middles = transform_points(np.array([f.calc_center_median() for f in faces]), edited.space)
    upper, lower = slit.edges_at(middles)
    if not slit.is_shut:
        is_inside = (middles[:, 2] < upper) & (middles[:, 2] > lower)
        bmesh.ops.delete(edited.bm, geom=list(compress(faces, is_inside)), context="FACES")
        return
    side = dict(zip(faces, np.sign(middles[:, 2] - upper), strict=True))
    edges = dict.fromkeys(e for v in cuts[0] for e in v.link_edges if e.other_vert(v) in cuts[0])
    seam = [edge for edge in edges if len({side.get(face) for face in edge.link_faces}) == 2]
    parted = bmesh.ops.split_edges(edited.bm, edges=seam)["edges"]
    for vert in {vert for edge in parted for vert in edge.verts}:
        edited.lift(vert, np.mean([side.get(face, 0) for face in vert.link_faces]) * _APART_M)


def _cut_along(edited: EditedMesh, slit: Slit, line: Floats) -> dict[BMVert, None]:
    """Give the skin a chain of edges along a line, and return its vertices."""
    verts = edited.near(slit, NEAR)
    faces = dict.fromkeys(face for vert in verts for face in vert.link_faces)
    bmesh.ops.triangulate(edited.bm, faces=list(faces))
    points = edited.points(verts)
    above = dict(zip(verts, points[:, 2] - np.interp(points[:, 0], slit.x, line), strict=True))
    across, crossings = dict(zip(verts, points[:, 0], strict=True)), []
    on_line: dict[BMVert, None] = {}
    for edge in dict.fromkeys(edge for vert in verts for edge in vert.link_edges):
        a, b = edge.verts
        if a in above and b in above and (above[a] > 0) != (above[b] > 0):
            share = above[a] / (above[a] - above[b])
            if slit.x[0] <= across[a] + share * (across[b] - across[a]) <= slit.x[-1]:
                crossings.append((edge, a, b, share))
                if min(share, 1 - share) < _SNAP_SHARE:
                    on_line[a if share < 0.5 else b] = None
    for vert in on_line:
        edited.lift(vert, -above[vert])
    for edge, a, b, share in crossings:
        if a not in on_line and b not in on_line:
            on_line[bmesh.utils.edge_split(edge, a, share)[1]] = None
    bmesh.ops.connect_verts(edited.bm, verts=list(on_line))
    return on_line


def _rim(edited: EditedMesh, slit: Slit) -> list[BMVert]:
    """Return the loop of open edges round a slit, in the winding of its faces, or nothing."""
    near = edited.near(slit, NEAR, (vert for vert in edited.bm.verts if vert.is_boundary))
    starts = (corner for vert in near for corner in vert.link_loops if corner.edge.is_boundary)
    walked: set[BMEdge] = set()
    corner: BMLoop | None
    loops = []
    for corner in starts:
        loop = []
        while corner and corner.edge not in walked:
            walked.add(corner.edge)
            loop.append(corner.vert)
            onward = corner.link_loop_next.vert.link_loops
            corner = next((c for c in onward if c.edge.is_boundary and c.edge not in walked), None)
        if len(loop) > 3 and 0.6 < np.ptp(edited.points(loop)[:, 0]) / slit.width < 2.5:
            loops.append(loop)
    return max(loops, key=len, default=[])


def _lining_slot(mesh: bpy.types.Mesh) -> int:
    if not mesh.materials:
        mesh.materials.append(None)
    if not (mesh.materials[-1] and mesh.materials[-1].name.startswith("FaceTalk Lining")):
        mesh.materials.append(materials.new_material("lining"))
    return len(mesh.materials) - 1


def _add_lining(
    edited: EditedMesh, rim: list[BMVert], lining: interior.Lining, mesh: bpy.types.Mesh
) -> None:
    """Add the inside of the mouth or of an eye socket, and join it to the rim."""
    bm, layers, slot = edited.bm, edited.bm.loops.layers.uv, _lining_slot(mesh)
    shown = next((layer.name for layer in mesh.uv_layers if layer.active_render), None)
    uv = layers.get(shown or "UVMap") or layers.new("UVMap")
    verts = [bm.verts.new(edited.local(point), rim[0]) for point in lining.points]
    for vert in verts:
        for key in bm.verts.layers.shape.values():
            vert[key] = vert.co
    quads = [[verts[n] for n in quad] for quad in lining.quads]
    uv_of = dict(zip(chain(*quads), lining.uvs.reshape(-1, 2), strict=True))
    both = rim + [verts[n] for n in lining.loop]
    bridge = interior.bridge_loops(edited.points(rim), lining.points[lining.loop])
    triangles = [[both[n] for n in triangle] for triangle in bridge]
    uvs = [*lining.uvs, *([uv_of[corners[1]]] * 3 for corners in triangles)]
    for corners, places in zip(quads + triangles, uvs, strict=True):
        if len(set(corners)) == len(corners) and not bm.faces.get(corners):
            face = bm.faces.new(corners)
            face.material_index, face.smooth = slot, True
            for loop, place in zip(face.loops, places, strict=True):
                loop[uv].uv = place
