"""Find the boards that show photos, and remove them. Light enough for a panel to draw with."""

import bpy

BOARD = "facetalk_photo"  # "front" or "profile".
BOX = "facetalk_photo_box"  # The left, top and side of the part that shows, in the photo's pixels.
LANDMARK = "facetalk_photo_landmark"  # On a marker: its name.
UNPLACED = "facetalk_photo_unplaced"  # On a marker that is only a guess: where it was put.


def boards(scene: bpy.types.Scene) -> dict[str, bpy.types.Object]:
    return {thing[BOARD]: thing for thing in scene.objects if BOARD in thing and BOX in thing}


def remove(board: bpy.types.Object) -> None:
    """With its markers and its copy of the photo."""
    things = [board, *(each for each in board.children if LANDMARK in each)]
    images, homes = {each.data for each in things if each.data}, list(board.users_collection)
    bpy.data.batch_remove(things)
    bpy.data.batch_remove([image for image in images if not image.users])
    for home in homes:
        if home.name.startswith("FaceTalk Photos") and not home.all_objects:
            bpy.data.collections.remove(home)
