"""Cut a crew-neck shirt from the body, so that the bust ends in cloth and not in bare skin."""

from typing import cast

import bpy  # First: bmesh exists only once bpy is imported.

import bmesh  # isort: skip
import numpy as np

from facetalk_addon.arrays import Floats, Ints
from facetalk_addon.blender.data.typed import current_scene, mesh_data
from facetalk_addon.face.geometry import normals
from facetalk_addon.face.head.mesh import MeshPart

from .mesh import adjacency

COLLAR_TILT = np.array([0, -0.42, 0.9075])  # The neckline's plane is lower in front.
COLLAR_ABOVE_NECK_M = 0.002
CLOTH_M = 0.004


def above_collar(vertices: Floats, neck: Floats) -> Floats:
    """Return each vertex's height above the plane of the neckline."""
    return (vertices - neck) @ COLLAR_TILT - COLLAR_ABOVE_NECK_M


def shirt(vertices: Floats, quads: Ints, neck: Floats) -> MeshPart:
    """Return the cloth from the neckline down to height zero, where it is capped."""
    mesh = bmesh.new()
    points = [mesh.verts.new(point) for point in _drape(vertices, quads, neck)]
    for quad in quads[vertices[quads, 2].max(axis=1) > -0.03]:
        mesh.faces.new([points[i] for i in quad])
    bmesh.ops.delete(mesh, geom=[v for v in mesh.verts if not v.link_faces], context="VERTS")
    _cut(mesh, neck + COLLAR_ABOVE_NECK_M * COLLAR_TILT, COLLAR_TILT)
    _add_collar(mesh, neck)
    hem = _cut(mesh, np.zeros(3), np.array([0, 0, -1]))
    for _ in range(2):  # Close loops keep the hem crisp under subdivision.
        hem = _extrude(mesh, hem)
    bmesh.ops.holes_fill(mesh, edges=hem, sides=0)
    bmesh.ops.recalc_face_normals(mesh, faces=list(mesh.faces))
    smooth = _subdivide(mesh)
    positions = np.array([vertex.co for vertex in smooth.vertices])
    corners = np.array([corner.vertex_index for corner in smooth.loops])
    sizes = np.array([face.loop_total for face in smooth.polygons])
    uvs = positions[corners][:, [0, 2]] * 1.8 + [0.5, 0]
    return MeshPart(positions, corners, sizes, uvs, {"chest": np.ones(len(positions))})


def _subdivide(mesh: bmesh.types.BMesh) -> bpy.types.Mesh:
    """Subdivide with Blender's modifier, since the cuts leave faces that are not quads."""
    thing = bpy.data.objects.new("Shirt", bpy.data.meshes.new("Shirt"))
    mesh.to_mesh(mesh_data(thing))
    cast(bpy.types.SubsurfModifier, thing.modifiers.new("Subdivision", "SUBSURF")).levels = 1
    current_scene().collection.objects.link(thing)
    return thing.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()


def _drape(vertices: Floats, quads: Ints, neck: Floats) -> Floats:
    """Return the body's vertices moved to where cloth lies: off the skin, and across hollows."""
    edges = adjacency(quads, len(vertices))
    valence = np.maximum(np.asarray(edges.sum(axis=1)), 1)
    loose = np.clip(-above_collar(vertices, neck) / 0.05, 0, 1)[:, None]
    cloth = vertices
    for _ in range(10):
        cloth = cloth + 0.5 * loose * (edges @ cloth / valence - cloth)
    return cloth + normals(cloth, quads) * CLOTH_M * (1 + loose)


def _cut(mesh: bmesh.types.BMesh, point: Floats, normal: Floats) -> list[bmesh.types.BMEdge]:
    """Remove what lies beyond a plane, and return the edges of the cut."""
    everything = [*mesh.verts, *mesh.edges, *mesh.faces]
    at, toward = point.tolist(), normal.tolist()
    cut = bmesh.ops.bisect_plane(
        mesh, geom=everything, dist=0.0015, plane_co=at, plane_no=toward, clear_outer=True
    )
    return [item for item in cut["geom_cut"] if isinstance(item, bmesh.types.BMEdge)]


def _extrude(mesh: bmesh.types.BMesh, edges: list[bmesh.types.BMEdge]) -> list[bmesh.types.BMEdge]:
    made = bmesh.ops.extrude_edge_only(mesh, edges=edges)["geom"]
    return [item for item in made if isinstance(item, bmesh.types.BMEdge)]


def _add_collar(mesh: bmesh.types.BMesh, neck: Floats) -> None:
    rim = [e for e in mesh.edges if e.is_boundary and min(v.co.z for v in e.verts) > neck[2] - 0.1]
    for _ in range(12):  # The cut leaves its vertices unevenly spaced, which would pucker the band.
        ends = [
            (edge.verts[i], edge.verts[1 - i].co - edge.verts[i].co) for edge in rim for i in (0, 1)
        ]
        for vertex, toward in ends:
            vertex.co += 0.2 * toward
    centre = np.array([vertex.co for edge in rim for vertex in edge.verts]).mean(axis=0)
    # A ribbed band: each step is (outward, upward) in metres.
    for outward, upward in (0.004, 0.002), (-0.002, 0.006), (-0.003, 0.002), (-0.008, -0.002):
        rim = _extrude(mesh, rim)
        for vertex in {vertex for edge in rim for vertex in edge.verts}:
            away = np.array(vertex.co) - centre
            vertex.co = vertex.co[:] + outward * away / np.linalg.norm(away) + upward * COLLAR_TILT
