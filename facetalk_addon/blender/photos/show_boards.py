"""Show photos in the viewport on boards, with a marker on each landmark for the user to drag."""

import io
import math
from collections.abc import Mapping

import bpy
import numpy as np
from mathutils import Vector
from PIL import Image, ImageDraw

from ...arrays import Floats
from ...face.head.landmarks import ESSENTIAL, LANDMARKS
from ...face.head.mesh import reference_head
from ..data.shaders import new_packed_image
from .find_boards import BOARD, BOX, LANDMARK, UNPLACED, boards

Points = Mapping[str, tuple[float, float]]

SIZE_M = 0.4  # Of a board. The head on it is about life size.
_MARKER_M, _SHOWN_PX = 0.009, 1400
_MARGIN = 1.9  # A board shows this much more than its landmarks span.
# Below the head, where the outlines of its lights do not cross them.
_PLACES = {"front": Vector((-0.21, -0.1, -0.55)), "profile": Vector((0.21, -0.1, -0.55))}
_IN_PROFILE = "eye_outer mouth_corner ear ear_top ear_lobe".split()


def show(
    scene: bpy.types.Scene, view: str, picture: Image.Image, points: Points, beside: Vector
) -> bpy.types.Object:
    """Show a photo with its markers, and return it. A guessed marker counts only once moved."""
    guessed = _guess_missing(view, picture, points)
    pixels = np.array([*points.values(), *guessed.values()])
    side = _MARGIN * np.ptp(pixels, axis=0).max() if points else max(picture.size)
    middle = (pixels.min(axis=0) + pixels.max(axis=0)) / 2 if points else np.divide(picture.size, 2)
    box = [*(round(n - side / 2) for n in middle), max(round(side), 16)]
    board = _new_board(view, picture, box)
    board.location = beside + _PLACES[view]
    collection = _collection(scene)
    collection.objects.link(board)
    for name, pixel in zip([*points, *guessed], pixels, strict=True):
        marker = _new_empty(f"{name} ({view})", _marker_image(is_guess=name in guessed), _MARKER_M)
        marker.parent, marker[LANDMARK] = board, name
        marker.use_empty_image_alpha = marker.show_in_front = True
        x, y = (np.subtract(pixel, box[:2]) / box[2] - 0.5) * [SIZE_M, -SIZE_M]
        marker.location, marker.lock_location = (x, y, 0.001), (False, False, True)
        if name in guessed:
            marker[UNPLACED] = marker.location
        collection.objects.link(marker)
    return board


def marker_pixels(board: bpy.types.Object) -> dict[str, tuple[float, float]]:
    """Return the photo's pixel under each marker, but for guesses that were not moved."""
    left, top, side = board[BOX]
    found = {}
    for marker in (each for each in board.children if each.get(LANDMARK) in LANDMARKS):
        x, y = marker.location[:2]
        guess = marker.get(UNPLACED)
        if guess is None or (marker.location - Vector(guess)).length > 1e-5:
            pixel = left + (0.5 + x / SIZE_M) * side, top + (0.5 - y / SIZE_M) * side
            found[marker[LANDMARK]] = round(pixel[0], 2), round(pixel[1], 2)
    return found


def _guess_missing(view: str, picture: Image.Image, points: Points) -> dict[str, Floats]:
    """Return pixels for the missing landmarks, by laying the reference head on the known ones."""
    side = "R" if any(name.endswith(".R") for name in points) else "L"
    wanted = [name for name in LANDMARKS if "." not in name] + [f"{s}.{side}" for s in _IN_PROFILE]
    wanted = [n for n in ESSENTIAL if not n.startswith("ear")] if view == "front" else wanted
    x, y, z = reference_head().parts["skin"].vertices.T.astype(float)
    flat = (x if view == "front" else (y + 0.07) * (1 if side == "L" else -1)) - 1j * (z - 0.29)
    factor, shift = min(picture.size) / SIZE_M, complex(*picture.size) / 2
    if len(points) > 1:
        have = flat[[LANDMARKS[name].vertex for name in points]]
        want = np.array([*points.values()]) @ [1, 1j]
        factor, shift = np.linalg.lstsq(np.c_[have, np.ones(len(have))], want, rcond=None)[0]
    places = {n: factor * flat[LANDMARKS[n].vertex] + shift for n in wanted if n not in points}
    return {name: np.array([place.real, place.imag]) for name, place in places.items()}


def _new_board(view: str, picture: Image.Image, box: list[int]) -> bpy.types.Object:
    """Add a board with a cropped copy of the photo, as Blender would ignore its EXIF rotation."""
    left, top, side = box
    part = picture.crop((left, top, left + side, top + side)).resize((_SHOWN_PX,) * 2)
    name = f"{view.title()} Photo"
    board = _new_empty(name, _packed(name, part, "JPEG"), SIZE_M)
    board.rotation_euler, board.hide_select = (math.pi / 2, 0, 0), True
    board[BOARD], board[BOX] = view, box
    return board


def _new_empty(name: str, image: bpy.types.Image, size: float) -> bpy.types.Object:
    empty = bpy.data.objects.new(name, None)
    empty.empty_display_type, empty.empty_display_size = "IMAGE", size
    empty.data = image  # type: ignore[assignment]  # The stub's union lacks Image.
    return empty


def _marker_image(*, is_guess: bool) -> bpy.types.Image:
    """Return a marker's image: a green ring, or an orange cross for a guessed landmark."""
    # An empty's own black lines would be lost on dark skin.
    name = "FaceTalk Cross" if is_guess else "FaceTalk Ring"
    if name in bpy.data.images:
        return bpy.data.images[name]
    sign = Image.new("RGBA", (32, 32))
    pen = ImageDraw.Draw(sign)
    if is_guess:
        for line in (2, 2, 29, 29), (2, 29, 29, 2):
            pen.line(line, "orange", 6)
    else:
        pen.ellipse((1, 1, 30, 30), outline="lime", width=6)
    return _packed(name, sign, "PNG")


def _packed(name: str, picture: Image.Image, kind: str) -> bpy.types.Image:
    picture.save(file := io.BytesIO(), kind, quality=92)
    return new_packed_image(name, file.getvalue())


def _collection(scene: bpy.types.Scene) -> bpy.types.Collection:
    for board in boards(scene).values():
        return board.users_collection[0]
    collection = bpy.data.collections.new("FaceTalk Photos")
    scene.collection.children.link(collection)
    return collection
