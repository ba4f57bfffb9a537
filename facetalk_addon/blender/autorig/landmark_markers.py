"""Show a mesh's landmarks as markers: child empties that the user can drag."""

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

import bpy
from mathutils import Vector

from ...face.head.landmarks import LANDMARKS, mirror_name
from ..data.typed import has_property

NAME = "facetalk_marker"
_SIZE = 0.016  # Of the width that all the markers span.


def mesh_for(thing: bpy.types.Object | None) -> bpy.types.Object | None:
    """Return a marker's mesh, or the object itself if it is no marker."""
    return thing.parent if thing and has_property(thing, NAME) else thing


def markers_of(mesh: bpy.types.Object) -> dict[str, bpy.types.Object]:
    return {t[NAME]: t for t in mesh.children if t.get(NAME) in LANDMARKS and t.users_collection}


def points(mesh: bpy.types.Object) -> dict[str, tuple[float, float, float]]:
    """Return the world position of each of a mesh's markers."""
    places = {name: _world_position(marker) for name, marker in markers_of(mesh).items()}
    return {name: (at.x, at.y, at.z) for name, at in places.items()}


def _world_position(marker: bpy.types.Object) -> Vector:
    return marker.parent.matrix_world @ marker.matrix_parent_inverse @ marker.location


def show(mesh: bpy.types.Object, places: Mapping[str, Sequence[float]]) -> None:
    """Put markers at these world positions, and remove the mesh's other markers."""
    old, back = markers_of(mesh), mesh.matrix_world.inverted_safe()
    bpy.data.batch_remove([marker for name, marker in old.items() if name not in places])
    local = {name: (back @ Vector(place))[:] for name, place in places.items()}
    width = max(_spans(local.values())) if len(local) > 5 else min(_spans(mesh.bound_box)) / 2
    for name, place in local.items():
        if (marker := old.get(name)) is None:
            marker = bpy.data.objects.new(name, None)
            marker[NAME], marker.parent, marker.empty_display_type = name, mesh, "SPHERE"
            marker.show_in_front = True
            marker.lock_rotation = marker.lock_scale = (True,) * 3
            mesh.users_collection[0].objects.link(marker)
        marker.location, marker.empty_display_size = place, _SIZE * width


def _spans(places: Iterable[Sequence[float]]) -> list[float]:
    return [max(axis) - min(axis) for axis in zip(*places, strict=True)]


def mirror_point(mesh: bpy.types.Object, name: str, place: Vector) -> Vector:
    """Mirror a world position across the plane between the other pairs, or the mesh's own X."""
    known = {other: Vector(point) for other, point in points(mesh).items()}
    lefts = (k for k in known if k.endswith(".L") and mirror_name(k) in known)
    pairs = [(known[k], known[mirror_name(k)]) for k in lefts if name not in (k, mirror_name(k))]
    if len(pairs) < 2:
        matrix = mesh.matrix_world
        return matrix @ (matrix.inverted_safe() @ place * Vector((-1, 1, 1)))
    normal = sum((a - b for a, b in pairs), Vector()).normalized()
    middle = sum((a + b for a, b in pairs), Vector()) / (2 * len(pairs))
    return place - 2 * normal * (place - middle).dot(normal)


def mirror_twin(marker: bpy.types.Object) -> None:
    """Move the marker on the other side of the face to the mirror image of this one."""
    mesh, name = cast(bpy.types.Object, marker.parent), marker[NAME]
    if (other := markers_of(mesh).get(mirror_name(name))) and other != marker:
        back = (mesh.matrix_world @ other.matrix_parent_inverse).inverted_safe()
        other.location = back @ mirror_point(mesh, name, _world_position(marker))
