"""Find and remove boards, the image empties that show photos. Light enough for a panel."""

import bpy

from ..data.typed import has_property

BOARD = "facetalk_photo"  # "front" or "profile".
BOX = "facetalk_photo_box"  # The left, top and side of the part that shows, in the photo's pixels.
LANDMARK = "facetalk_photo_landmark"  # On a marker: its name.
UNPLACED = "facetalk_photo_unplaced"  # On a marker that is only a guess: where it was put.


def boards(scene: bpy.types.Scene) -> dict[str, bpy.types.Object]:
    """Return the scene's boards by view, "front" or "profile"."""
    return {t[BOARD]: t for t in scene.objects if has_property(t, BOARD) and has_property(t, BOX)}


def remove(board: bpy.types.Object) -> None:
    """Remove a board, with its markers and its copy of the photo."""
    things = [board, *(each for each in board.children if has_property(each, LANDMARK))]
    images, collections = {t.data for t in things if t.data}, list(board.users_collection)
    bpy.data.batch_remove(things)
    bpy.data.batch_remove([image for image in images if not image.users])
    for collection in collections:
        if collection.name.startswith("FaceTalk Photos") and not collection.all_objects:
            bpy.data.collections.remove(collection)
